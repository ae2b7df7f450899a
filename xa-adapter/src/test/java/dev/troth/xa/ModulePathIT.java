package dev.troth.xa;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds and runs a program that has this artifact and what it passes on, and nothing else. */
class ModulePathIT {
  private static final String PROGRAM =
      """
      package app;

      import dev.troth.*;
      import dev.troth.xa.*;
      import java.nio.file.Path;

      public class Main {
        public static void main(String[] args) throws Exception {
          var spec = TableSpec.hash("t", Codec.STRING, Codec.LONG);
          try (Store first = Store.open(Path.of(args[0], "store"));
              Store second = Store.inMemory();
              Coordinator coordinator = Coordinator.start(Path.of(args[0], "log"), first, second)) {
            coordinator.userTransaction().begin();
            coordinator.session(first).table(spec).add("k", 1);
            coordinator.session(second).table(spec).add("k", 1);
            coordinator.userTransaction().commit();
            System.out.print(coordinator.session(first).table(spec).get("k") + " " + coordinator.recover());
          }
        }
      }
      """;

  @TempDir Path home;

  @Test
  void itPassesOnNarayanaAndItsInterfacesAndNothingOfTheTool() throws IOException {
    assertThat(
            passedOn().stream().map(jar -> jar.getFileName().toString().replaceAll("-\\d.*", "")))
        .containsExactlyInAnyOrder(
            "troth-core",
            "hash4j",
            "jspecify",
            "narayana-jta",
            "jboss-transaction-spi",
            "jboss-logging",
            "jakarta.transaction-api",
            "jakarta.resource-api",
            "jakarta.annotation-api",
            "jakarta.enterprise.cdi-api",
            "jakarta.enterprise.lang-model",
            "jakarta.inject-api",
            "jakarta.interceptor-api");
  }

  @Test
  void aProgramRunsOnTheClassPathAndOnTheModulePath() throws Exception {
    Path own = Path.of(XaStore.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    String jars =
        Stream.concat(Stream.of(own), passedOn().stream())
            .map(Path::toString)
            .collect(Collectors.joining(File.pathSeparator));
    Path main =
        Files.writeString(Files.createDirectory(home.resolve("app")).resolve("Main.java"), PROGRAM);
    Path module =
        Files.writeString(
            home.resolve("module-info.java"), "module app { requires dev.troth.xa; }");
    String classes = home.resolve("classes").toString();

    StringWriter errors = new StringWriter();
    PrintWriter out = new PrintWriter(errors, true);
    int code =
        ToolProvider.findFirst("javac")
            .orElseThrow()
            .run(
                out, out, "-Werror", "-p", jars, "-d", classes, module.toString(), main.toString());
    assertThat(code).as(errors.toString()).isZero();

    String path = classes + File.pathSeparator + jars;
    assertThat(java("-cp", path, "app.Main", home.toString()))
        .isEqualTo(new ChildJvm.Result(0, "1 true"));
    assertThat(java("-p", path, "-m", "app/app.Main", home.toString()))
        .isEqualTo(new ChildJvm.Result(0, "2 true"));
  }

  private static List<Path> passedOn() throws IOException {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(Files.readString(Path.of("target", "passed-on.txt")))
        .map(Path::of)
        .toList();
  }

  private static ChildJvm.Result java(String... arguments) {
    ProcessBuilder command =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.command().addAll(List.of(arguments));
    return ChildJvm.run(command.redirectErrorStream(true));
  }
}
