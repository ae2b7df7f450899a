package dev.troth.cli;

import static dev.troth.testing.Tables.ACCOUNTS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AttachTest extends ToolTestBase {

  /** Has the store open, with a transaction in doubt that blocks another, until its input ends. */
  public static void main(String[] arguments) throws IOException {
    try (Store store =
        Store.open(
            Path.of(arguments[0]),
            StoreOptions.builder().lockTimeout(Duration.ofDays(1)).build())) {
      Tables.prepare(store, "order-17", "rent", 100);
      Task<Long> reader =
          Task.<Long>call(() -> store.call(tx -> tx.table(ACCOUNTS).get("rent"))).blocked();
      System.out.println("ready");
      System.out.println(reader.result());
      System.in.read();
    }
  }

  @Test
  void managementCommandsReachTheJvmThatHasTheStoreAndOthersNameIt() throws IOException {
    Process holder =
        ChildJvm.command(List.of(), AttachTest.class, store)
            .redirectErrorStream(false)
            .redirectError(home.resolve("err").toFile())
            .start();
    try {
      assertThat(holder.inputReader(UTF_8).readLine()).isEqualTo("ready");
      troth("scan", store).failsWith(3, "process " + holder.pid());
      assertThat(troth("stat", store).lines())
          .contains(
              "running               true",
              "  is blocked by the in-doubt transaction \"order-17\"");
      assertThat(troth("in-doubt", store).lines()).contains("order-17");
      troth("resolve", store, "order-17", "commit", "--yes").lines();
      assertThat(holder.inputReader(UTF_8).readLine()).isEqualTo("100");
      troth("forget", store, "order-17").lines();
      troth("compact", store).lines();
      troth("check", store).lines();
      troth("backup", store, home.resolve("backup")).lines();
      troth("backup", store, home.resolve("backup")).failsWith(2, "missing or empty");
      assertThat(troth("get", home.resolve("backup"), "rent").lines()).containsExactly("100");
      assertThat(troth("tables", store, "--json").out()).contains("\"records\":1");
      assertThat(networkSockets(holder.pid())).isEmpty();
    } finally {
      holder.destroyForcibly().onExit().join();
    }
  }

  /** Lists a process's TCP and UDP sockets, where the system shows them as Linux does. */
  private static List<String> networkSockets(long pid) throws IOException {
    Path process = Path.of("/proc", String.valueOf(pid));
    assumeTrue(Files.exists(process));
    Set<String> inodes = new HashSet<>();
    for (String table : List.of("tcp", "tcp6", "udp", "udp6")) {
      Path file = process.resolve("net").resolve(table);
      (Files.exists(file) ? Files.readAllLines(file) : List.<String>of())
          .forEach(line -> inodes.add("socket:[" + line.strip().split("\\s+", -1)[9] + "]"));
    }
    List<String> sockets = new ArrayList<>();
    try (Stream<Path> descriptors = Files.list(process.resolve("fd"))) {
      for (Path descriptor : descriptors.toList()) {
        sockets.add(Files.readSymbolicLink(descriptor).toString());
      }
    }
    sockets.retainAll(inodes);
    return sockets;
  }
}
