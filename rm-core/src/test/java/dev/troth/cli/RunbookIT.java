package dev.troth.cli;

import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Clock;
import dev.troth.testing.Folders;
import dev.troth.testing.Tables;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs each command of the operations page as it is written, with the jar that was just built. */
@DisabledOnOs(OS.WINDOWS)
class RunbookIT {
  private static final Path CHECKOUT = Path.of("..").toAbsolutePath();

  @TempDir Path home;

  private final Queue<String> blocks = new ArrayDeque<>();
  private final Map<String, String> variables = new HashMap<>();
  private String definition;

  @Test
  void everyCommandDoesWhatThePageSays() throws IOException {
    Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL)
        .matcher(Files.readString(CHECKOUT.resolve("docs/operations.md")))
        .results()
        .forEach(block -> blocks.add(block.group(1)));
    definition = blocks.remove();
    Stream.of("STORE", "RESCUED", "BACKUP", "ARCHIVE", "RESTORED", "EARLIER", "COPY")
        .forEach(name -> variables.put(name, home.resolve(name).toString()));
    variables.putAll(Map.of("TROTH", CHECKOUT.toString(), "ID", "xid:1:0a:0b"));
    StoreOptions options = StoreOptions.builder().archiveDirectory(home.resolve("ARCHIVE")).build();
    Path data = home.resolve("STORE/troth.data");

    try (Store store = Store.open(home.resolve("STORE"), options)) {
      Tables.put(store, "rent", 1);
      store.run(tx -> tx.table(BLOBS).put(1, "the leaf to damage".getBytes(UTF_8)));
      Tables.prepare(store, "xid:1:0a:0b", "rent", 2);
      assertThat(next(0)).contains("holds the exclusive lock on key \"rent\"", "dataFileBytes");
      assertThat(next(0)).contains("heuristic", "Rolled back");
      assertThat(next(0)).contains("Forgotten");
      assertThat(next(0)).contains("logBytes", "snapshotBytes", "usedBytes");
      assertThat(next(0)).contains("The data file went from");
    }

    byte[] sound = Folders.read(data);
    Folders.edit(
        data, bytes -> bytes[new String(bytes, ISO_8859_1).indexOf("the leaf to damage")] ^= 1);
    assertThat(next(4)).contains("Damaged");
    assertThat(next(1)).contains("Part of the table \"blobs\"", "Records copied: 1");
    Folders.write(data, sound);

    try (Store store = Store.open(home.resolve("STORE"), options)) {
      assertThat(next(0)).contains("and checked");
      Tables.put(store, "rent", 3);
      variables.put("BEFORE", Clock.nextMillisecond().toString());
      Tables.put(store, "rent", 4);
    }
    Files.delete(data);
    variables.put("LOST", Files.move(home.resolve("STORE"), home.resolve("LOST")).toString());
    next(0);
    next(0);
    assertThat(Stream.of("RESTORED", "EARLIER").map(this::rentIn)).containsExactly(4L, 3L);

    variables.put("STORE", variables.get("RESTORED"));
    assertThat(next(0))
        .contains(
            "Records loaded into \"accounts\": 1", "Only here: 0, only there: 0, different: 0");
    assertThat(next(0)).containsSubsequence("Done", "250", "rent\t4", "tax\t250");
    assertThat(blocks).isEmpty();
    blocks.add("troth --version");
    assertThat(next(0).strip()).isEqualTo("Troth " + System.getProperty("release"));
  }

  private String next(int exitCode) throws IOException {
    ProcessBuilder shell =
        new ProcessBuilder("sh", "-ec", definition + blocks.remove())
            .directory(home.toFile())
            .redirectErrorStream(true);
    shell
        .redirectInput(Files.writeString(home.resolve("answer"), "yes\n").toFile())
        .environment()
        .putAll(variables);
    shell
        .environment()
        .merge(
            "PATH",
            Path.of(System.getProperty("java.home"), "bin").toString(),
            (path, java) -> java + File.pathSeparator + path);
    ChildJvm.Result result = ChildJvm.run(shell);
    assertThat(result.exitCode()).as(result.output()).isEqualTo(exitCode);
    return result.output();
  }

  private long rentIn(String name) {
    try (Store store = Store.open(home.resolve(name))) {
      return accounts(store).get("rent");
    }
  }
}
