package dev.troth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.Folders;
import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A check says, once for each damaged page, which table and keys it held. */
@ExtendWith(QuietLog.class)
class CheckNamesTest {
  private static final TableSpec<String, String> TREE =
      TableSpec.tree("people", Codec.STRING, Codec.STRING);

  @RegisterExtension final StoreFixture fixture = new StoreFixture().withoutThreads();

  @Test
  void aLeafLiesBetweenTwoKeys() {
    fill(TREE, i -> "p" + (100 + i), 1000);
    assertThat(problem(true))
        .contains("table \"people\" between the key \"p108\" and the key \"p117\"");
  }

  @Test
  void aLeafThatIsStillCachedShowsItsOwnKeys() {
    fill(TREE, i -> "p" + (100 + i), 1000);
    assertThat(problem(false))
        .contains("table \"people\" (8 records, from the key \"p109\" to the key \"p116\")");
  }

  @Test
  void theDirectoryOfARecordTableTellsTheIds() {
    fill(TableSpec.records("orders", Codec.STRING), i -> (long) i, 1000);
    assertThat(problem(true)).contains("\"orders\" (8 records, from the key 9 to the key 16)");
  }

  @Test
  void aBucketNamesItsTable() {
    fill(TableSpec.hash("sessions", Codec.INT, Codec.STRING), i -> i, 1000);
    assertThat(problem(true)).endsWith("part of the table \"sessions\"");
  }

  @Test
  void aPageOfALargeValueNamesItsKeyAsText() {
    fill(
        TableSpec.tree("scans", Tuple.codec(Codec.STRING, Codec.INT), Codec.STRING),
        i -> Tuple.of("a, \033b", i),
        20_000);
    assertThat(problem(true))
        .contains("value of the key (\"a, \\u001bb\", 12) in the table \"scans\"");
  }

  private <K> void fill(TableSpec<K, String> spec, IntFunction<K> keys, int length) {
    fixture.expectDamage();
    fixture
        .store()
        .run(
            tx ->
                IntStream.rangeClosed(1, 30)
                    .forEach(
                        i ->
                            tx.table(spec)
                                .put(keys.apply(i), "<" + i + ">" + "-".repeat(length - 10))));
    fixture.checkpoint();
  }

  /** Damages the twelfth value. */
  private String problem(boolean reopen) {
    if (reopen) {
      fixture.close();
    }
    Folders.edit(
        fixture.directory().resolve("troth.data"),
        bytes -> {
          String text = new String(bytes, ISO_8859_1);
          for (int at = text.indexOf("<12>"); at >= 0; at = text.indexOf("<12>", at + 1)) {
            bytes[at] ^= 1;
          }
        });
    return assertThat(fixture.store().check().problems()).singleElement().actual();
  }
}
