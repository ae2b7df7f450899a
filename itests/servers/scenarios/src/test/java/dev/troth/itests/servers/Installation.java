package dev.troth.itests.servers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The server that the build has unpacked for this module, and its scripts. */
public final class Installation {
  public static final Path CHECKOUT = Path.of("../../..").toAbsolutePath().normalize();

  /** The folder that holds troth.rar, in which the shipped files are applied. */
  public static final Path ADAPTER = CHECKOUT.resolve("rar/target");

  public static final Path HOME = home();

  private Installation() {}

  /** Returns a file that users are told to apply. */
  public static Path shipped(String name) {
    return CHECKOUT.resolve("rar/config").resolve(name);
  }

  /** Returns a file of this module's own. */
  public static Path own(String name) {
    return Path.of("src/test/resources", name).toAbsolutePath();
  }

  /** Runs a script of the server that must succeed, and returns what it printed. */
  public static String run(Path directory, String script, Object... arguments) {
    ChildJvm.Result result = attempt(directory, script, arguments);
    assertThat(result.exitCode()).as(result.output()).isZero();
    return result.output();
  }

  public static ChildJvm.Result attempt(Path directory, String script, Object... arguments) {
    List<String> command = new ArrayList<>(List.of(HOME.resolve(script).toString()));
    Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
    ProcessBuilder process =
        new ProcessBuilder(command).directory(directory.toFile()).redirectErrorStream(true);
    process.environment().put("JAVA_HOME", System.getProperty("java.home"));
    return ChildJvm.run(process);
  }

  private static Path home() {
    File[] folders =
        new File("target/server").listFiles(file -> new File(file, "bin").isDirectory());
    assertThat(folders).as("the server, which `mvn verify` unpacks").hasSize(1);
    return folders[0].toPath().toAbsolutePath();
  }
}
