package dev.troth.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.TableSpec;
import dev.troth.Tuple;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the tool prints tells things apart, and offers and claims only what is so. */
class ToolOutputTest extends ToolTestBase {
  @Test
  void eachTupleIsShownInItsOwnWayAndFoundAsItIsShown() {
    List<String> texts =
        List.of("", "a", " a", "a, b", "a,", "\"", "\"a\"", "a\", \"b", "(a)", ")");
    List<Tuple> keys = new ArrayList<>(List.of(Tuple.of()));
    for (String first : texts) {
      keys.add(Tuple.of(first));
      List.of("", " a", "a, b", "\"").forEach(second -> keys.add(Tuple.of(first, second)));
    }
    var spec = TableSpec.tree("t", Tuple.codec(Codec.STRING, Codec.STRING), Codec.INT);
    fill(open -> open.run(tx -> keys.forEach(key -> tx.table(spec).put(key, keys.indexOf(key)))));
    List<String> lines = troth("scan", store).lines();
    assertThat(lines).hasSameSizeAs(keys).anyMatch(line -> line.startsWith("(\"a, b\",  a)\t"));
    for (String line : lines) {
      String[] cells = line.split("\t", -1);
      assertThat(troth("get", store, cells[0]).lines()).as(line).containsExactly(cells[1]);
    }
    troth("get", store, "(\"a, b)").failsWith(2, "tuple(string,string)");
  }

  @Test
  void longBytesInATupleAreShownWhole() {
    var spec = TableSpec.tree("t", Tuple.codec(Codec.BYTES), Codec.INT);
    fill(open -> open.run(tx -> tx.table(spec).put(Tuple.of(new byte[400]), 1)));
    assertThat(troth("scan", store, "--json").out()).contains("(0x" + "00".repeat(400) + ")");
  }

  @Test
  void theHelpOffersJsonOnlyWhereThereIsSome() {
    assertThat(troth("dump", "--help").out()).doesNotContain("--json");
    assertThat(troth("serve", "--help").out()).doesNotContain("--json");
    assertThat(troth("scan", "--help").out()).contains("--json");
    troth("dump", store, "--json").failsWith(2, "scan --json");
  }

  @Test
  void anInvisibleCharacterThatSpoilsADumpIsShown() {
    troth("load", store, file("input", "#\u00a0GDBM dump file".getBytes(UTF_8)))
        .failsWith(2, "begins with \"#\\xc2\\xa0GDBM");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"key\": 1}",
        "{\n  \"key\": 1\n}",
        "[{\"key\": 1}]",
        "{\\rtf1 text}",
        "Vendor,Price",
        "# Notes",
        "!important"
      })
  void aFileThatOnlyBeginsLikeADumpIsNotTakenForOne(String content) {
    Result result = troth("load", store, file("input", content.getBytes(UTF_8)));
    result.failsWith(2, "not the output of db_dump");
    assertThat(result.err().contains("JSON")).isEqualTo(content.contains("\"key\""));
  }
}
