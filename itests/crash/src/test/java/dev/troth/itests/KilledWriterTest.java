package dev.troth.itests;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.noise;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Durability;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.StoreFixture;
import java.io.BufferedReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A process that commits as fast as it can, killed at whatever it is doing, again and again. */
class KilledWriterTest {
  @RegisterExtension final StoreFixture fixture = new StoreFixture();

  /** Each commit sets two keys to the next number, which is printed once it is acknowledged. */
  static final class Counter {
    public static void main(String[] args) {
      Store store =
          Store.open(
              Path.of(args[0]),
              StoreFixture.tiny().durability(Durability.valueOf(args[1])).build());
      for (long count = accounts(store).getOrDefault("a", 0L) + 1;
          !System.out.checkError();
          count++) {
        long next = count;
        store.run(
            tx -> {
              tx.table(ACCOUNTS).put("a", next);
              tx.table(BLOBS).put((int) (next % 200), noise(next, (int) (next % 7) * 2000));
              tx.table(ACCOUNTS).put("b", next);
            });
        System.out.println(next);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyAcknowledgedCommitSurvivesWhole(Durability durability) throws Exception {
    for (int round = 1; round <= 4; round++) {
      Process process =
          ChildJvm.command(List.of(), Counter.class, fixture.directory(), durability).start();
      long acknowledged = 0;
      try (BufferedReader lines = process.inputReader(UTF_8)) {
        for (int i = 0; i < 150 * round; i++) {
          acknowledged = Long.parseLong(lines.readLine());
        }
        process.toHandle().destroyForcibly();
        acknowledged = lines.lines().mapToLong(Long::parseLong).max().orElse(acknowledged);
      } finally {
        process.destroyForcibly().waitFor();
      }
      try (Store store =
          Store.open(fixture.directory(), StoreOptions.builder().readOnly(true).build())) {
        Map<String, Long> counts = accounts(store);
        assertThat(counts.get("a"))
            .isEqualTo(counts.get("b"))
            .isBetween(acknowledged, acknowledged + 1);
        assertThat(store.check().problems()).isEmpty();
      }
    }
  }
}
