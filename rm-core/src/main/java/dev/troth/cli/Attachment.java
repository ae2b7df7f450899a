package dev.troth.cli;

import static java.util.Objects.requireNonNull;

import com.sun.tools.attach.AgentInitializationException;
import com.sun.tools.attach.AgentLoadException;
import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;

/**
 * The way to a store in another JVM of this user: local attach, and files in a private directory.
 */
final class Attachment implements AutoCloseable {
  private static final String JAR = "agent.jar";

  private final long pid;
  private final Path directory;

  Attachment(long pid, String holder) throws IOException {
    // To attach is to send a signal, which would end a process that is no JVM.
    if (ModuleLayer.boot().findModule("jdk.attach").isEmpty()) {
      throw new Failure(
          Exit.IN_USE, holder + ", or run the tool with a JDK, which can reach it there");
    }
    if (!Jvms.isVisible(pid)) {
      throw new Failure(
          Exit.IN_USE,
          holder + ", or run the tool as that JVM's user and in its container, to reach it there");
    }
    this.pid = pid;
    this.directory = Files.createTempDirectory("troth-tool");
    writeJar();
  }

  Object call(List<String> request) throws IOException {
    Path response = directory.resolve(Agent.RESPONSE);
    Files.deleteIfExists(response);
    Agent.write(directory.resolve(Agent.REQUEST), request);
    Jvms.load(pid, directory.resolve(JAR), directory);
    while (Files.notExists(response)) {
      if (ProcessHandle.of(pid).isEmpty()) {
        throw new Failure(
            Exit.FAILED, "Process " + pid + " ended before it answered; look at the store again");
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
    }
    return Agent.read(response);
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
    Files.delete(directory);
  }

  /**
   * The jar joins the other JVM's class path, so it has the agent and nothing that could hide a
   * class there.
   */
  private void writeJar() throws IOException {
    java.util.jar.Manifest manifest = new java.util.jar.Manifest();
    manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
    manifest.getMainAttributes().putValue("Agent-Class", Agent.class.getName());
    try (JarOutputStream jar =
            new JarOutputStream(Files.newOutputStream(directory.resolve(JAR)), manifest);
        InputStream agent = requireNonNull(Agent.class.getResourceAsStream("Agent.class"))) {
      jar.putNextEntry(new ZipEntry(Agent.class.getName().replace('.', '/') + ".class"));
      agent.transferTo(jar);
    }
  }

  /** Apart, so that a JRE never has to load these classes. */
  private static final class Jvms {
    static boolean isVisible(long pid) {
      return VirtualMachine.list().stream().anyMatch(jvm -> jvm.id().equals(String.valueOf(pid)));
    }

    static void load(long pid, Path jar, Path directory) {
      try {
        VirtualMachine jvm = VirtualMachine.attach(String.valueOf(pid));
        try {
          jvm.loadAgent(jar.toString(), directory.toString());
        } finally {
          jvm.detach();
        }
      } catch (AttachNotSupportedException
          | AgentLoadException
          | AgentInitializationException
          | IOException e) {
        throw new Failure(
            Exit.IN_USE,
            "Process "
                + pid
                + " has the store, and does not let the tool in: "
                + e.getMessage()
                + ". It needs -XX:+EnableDynamicAgentLoading; or use its MXBean");
      }
    }
  }
}
