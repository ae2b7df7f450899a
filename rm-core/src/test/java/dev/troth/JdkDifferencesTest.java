package dev.troth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.cli.Main;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Task;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What one JDK does by itself and another does not. Each test can fail only on the other. */
class JdkDifferencesTest {
  /** From JDK 19 on, a thread that inherits no thread-locals gets the system's class loader. */
  @Test
  void aHandlerRunsWithTheContextClassLoaderOfWhoeverRegisteredIt() throws Exception {
    CompletableFuture<ClassLoader> seen = new CompletableFuture<>();
    try (Store store = Store.inMemory();
        URLClassLoader application = new URLClassLoader(new URL[0])) {
      Task.run(
              () -> {
                Thread.currentThread().setContextClassLoader(application);
                store.handle(
                    "mail",
                    (id, payload) -> seen.complete(Thread.currentThread().getContextClassLoader()));
              })
          .result();
      store.run(tx -> tx.afterCommit("mail", new byte[0]));
      assertThat(seen.get()).isSameAs(application);
    }
  }

  /** Before JDK 17.0.14, {@code Files.createDirectories} refuses a link to a directory. */
  @Test
  void aStoreItsArchiveAndItsBackupAreCreatedThroughLinks(@TempDir Path home) throws IOException {
    StoreOptions options = StoreOptions.builder().archiveDirectory(link(home, "archive")).build();
    try (Store store = Store.open(link(home, "store"), options)) {
      store.run(tx -> tx.afterCommit("mail", new byte[0]));
      store.backup(link(home, "backup"));
    }
    for (String name : new String[] {"store", "archive", "backup"}) {
      assertThat(home.resolve(name)).isNotEmptyDirectory();
    }
  }

  /** JDK 22 to 24 have a console even if the output is a pipe. */
  @Test
  void theToolDoesNotTakeAPipeForATerminal(@TempDir Path directory) {
    try (Store store = Store.open(directory)) {
      store.run(tx -> tx.table(TableSpec.tree("t", Codec.STRING, Codec.STRING)).put("a", "raw"));
    }
    assertThat(ChildJvm.run(Main.class, "get", directory, "a", "--raw").output()).isEqualTo("raw");
  }

  private static Path link(Path home, String name) throws IOException {
    return Files.createSymbolicLink(
        home.resolve(name + " link"), Files.createDirectory(home.resolve(name)));
  }
}
