package dev.troth.xa.jms;

import static java.io.File.pathSeparator;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import jakarta.jms.Session;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds and runs programs that have what this artifact passes on, with and without JMS. */
class OptionalJmsIT {
  @TempDir Path home;

  @Test
  void aFrameworkCanReflectOverTheCoordinatorWithoutJms() throws Exception {
    String program =
        """
        for (Class<?> type : new Class<?>[] {
            dev.troth.xa.Coordinator.class, dev.troth.xa.Coordinator.Builder.class,
            dev.troth.xa.RecoverySource.class, dev.troth.xa.XaSession.class}) {
          type.getDeclaredFields();
          type.getDeclaredClasses();
          type.getDeclaredConstructors();
          for (var method : type.getDeclaredMethods()) {
            method.toGenericString();
          }
        }
        System.out.print(ClassLoader.getSystemResource("jakarta/jms/Session.class") != null);
        """;

    assertPrints("false", "", program, withoutJms());
  }

  @Test
  void aModuleThatRequiresJmsCanRegisterABroker() throws Exception {
    String program =
        """
        var factory = (jakarta.jms.XAConnectionFactory) java.lang.reflect.Proxy.newProxyInstance(
            Main.class.getClassLoader(), new Class<?>[] {jakarta.jms.XAConnectionFactory.class},
            (proxy, method, arguments) -> { throw new jakarta.jms.JMSException("asked"); });
        try {
          dev.troth.xa.jms.JmsBroker.recoverySource(factory).connect();
        } catch (jakarta.jms.JMSException e) {
          System.out.print(e.getMessage());
        }
        """;

    assertPrints(
        "asked",
        "requires jakarta.messaging;",
        program,
        withoutJms() + pathSeparator + jarOf(Session.class));
  }

  private void assertPrints(String output, String requires, String body, String jars)
      throws Exception {
    Files.writeString(
        home.resolve("module-info.java"), "module app { requires dev.troth.xa; " + requires + " }");
    Files.writeString(
        home.resolve("Main.java"),
        "package app; public class Main { public static void main(String[] a) throws Exception {"
            + body
            + "} }");
    assertThat(run("javac", "-p", jars, "-d", "out", "module-info.java", "Main.java")).isEmpty();

    String path = "out" + pathSeparator + jars;
    assertThat(run("java", "-cp", path, "app.Main")).isEqualTo(output);
    assertThat(run("java", "-p", path, "-m", "app/app.Main")).isEqualTo(output);
  }

  private String run(String tool, String... arguments) {
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, Path.of(System.getProperty("java.home"), "bin", tool).toString());
    ChildJvm.Result result =
        ChildJvm.run(
            new ProcessBuilder(command).directory(home.toFile()).redirectErrorStream(true));
    assertThat(result.exitCode()).as(result.output()).isZero();
    return result.output();
  }

  private static String withoutJms() throws Exception {
    return jarOf(JmsBroker.class)
        + pathSeparator
        + Files.readString(Path.of("target", "passed-on.txt"));
  }

  private static Path jarOf(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }
}
