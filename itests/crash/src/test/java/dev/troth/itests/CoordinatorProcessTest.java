package dev.troth.itests;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Store;
import dev.troth.testing.ChildJvm;
import dev.troth.xa.Coordinator;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What the coordinator does to the process and the machine around it. */
class CoordinatorProcessTest {
  @TempDir Path home;
  @TempDir Path workingDirectory;

  /** Commits over two stores, and prints the sockets and threads that appeared. */
  static final class Probe {
    public static void main(String[] args) throws Exception {
      Path home = Path.of(args[0]);
      try (Store first = Store.open(home.resolve("store"));
          Store second = Store.inMemory()) {
        Set<String> sockets = sockets();
        Set<Thread> threads = Thread.getAllStackTraces().keySet();
        try (Coordinator coordinator =
            Coordinator.start(home.resolve("coordinator"), first, second)) {
          coordinator.userTransaction().begin();
          coordinator.session(first).table(ACCOUNTS).put("a", 1L);
          coordinator.session(second).table(ACCOUNTS).put("a", 1L);
          coordinator.userTransaction().commit();
          System.out.print(
              "sockets " + sockets().stream().filter(s -> !sockets.contains(s)).toList());
        }
        System.out.print(
            " threads "
                + Thread.getAllStackTraces().keySet().stream()
                    .filter(t -> !threads.contains(t))
                    .toList());
      }
    }

    private static Set<String> sockets() throws IOException {
      Set<String> sockets = new HashSet<>();
      for (File descriptor :
          Objects.requireNonNullElse(new File("/proc/self/fd").listFiles(), new File[0])) {
        if (Files.isSymbolicLink(descriptor.toPath())) {
          sockets.add(Files.readSymbolicLink(descriptor.toPath()).toString());
        }
      }
      sockets.removeIf(target -> !target.startsWith("socket:"));
      return sockets;
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void itOpensNoSocketWritesOnlyItsOwnDirectoryAndLeavesNoThread() {
    ChildJvm.Result result =
        ChildJvm.run(
            ChildJvm.command(List.of(), Probe.class, home).directory(workingDirectory.toFile()));
    assertThat(result).isEqualTo(new ChildJvm.Result(0, "sockets [] threads []"));
    assertThat(workingDirectory).isEmptyDirectory();
    assertThat(home.toFile().list()).containsExactlyInAnyOrder("store", "coordinator");
  }

  @Test
  void aSecondProcessCannotTakeItsDirectory() {
    try (Coordinator owner = Coordinator.start(home.resolve("coordinator"))) {
      assertThat(ChildJvm.run(Probe.class, home).output())
          .contains("in use by process " + ProcessHandle.current().pid());
    }
  }
}
