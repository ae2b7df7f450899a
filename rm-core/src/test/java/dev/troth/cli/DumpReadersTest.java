package dev.troth.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.cli.dump.BadDumpException;
import dev.troth.testing.Seeds;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag(Seeds.TAG)
class DumpReadersTest {

  @ParameterizedTest
  @MethodSource("dev.troth.cli.Samples#loadable")
  void eachSampleLoadsTheSameHoweverItHasTravelled(Path sample) throws IOException {
    String text = Files.readString(sample);
    String windows = text.replace("\n", "\r\n");
    String mark = Character.toString(0xFEFF);
    String upper =
        Pattern.compile(sample.toString().contains("hex") ? "(?m)^ .*" : "(?<!\\\\)\\\\[0-9a-f]{2}")
            .matcher(text)
            .replaceAll(hex -> Matcher.quoteReplacement(hex.group().toUpperCase(Locale.ROOT)));
    List<byte[]> variants =
        List.of(
            text.getBytes(UTF_8),
            windows.getBytes(UTF_8),
            (mark + windows).getBytes(UTF_8),
            (mark + windows).getBytes(StandardCharsets.UTF_16LE),
            text.getBytes(StandardCharsets.UTF_16),
            text.getBytes(StandardCharsets.UTF_16LE),
            (text + "\n \r\n\n").getBytes(UTF_8),
            text.stripTrailing().getBytes(UTF_8),
            upper.getBytes(UTF_8));
    for (byte[] variant : variants) {
      assertThat(Samples.load(variant).values())
          .containsExactly(Samples.expected(sample.getParent()));
      assertThat(Samples.load(gzip(variant)).values())
          .containsExactly(Samples.expected(sample.getParent()));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"bdb-all.hex", "bdb-all.print", "lmdb-all.hex", "lmdb-all.print"})
  void severalDatabasesKeepTheirNames(String sample) throws IOException {
    Path multi = Samples.ROOT.resolve("multi");
    Map<String, Map<String, String>> expected = new HashMap<>();
    for (String name : List.of("alpha", "beta", "nothing", "odd")) {
      expected.put(
          name.equals("odd") ? "odd name=\\é" : name, Samples.expected(multi.resolve(name)));
    }
    String text = Files.readString(multi.resolve(sample + ".dump"));
    assertThat(Samples.load(text.getBytes(UTF_8))).isEqualTo(expected);
    assertThat(Samples.load(text.getBytes(StandardCharsets.UTF_16))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "dups/bdb-btree.hex.dump, line 10: the key 0x61 is a duplicate",
    "dups/je.print.dump, line 8: the key 0x61 is a duplicate",
    "dups/lmdb.hex.dump, line 13: the key 0x61 is a duplicate",
    "awkward/lmdb.print.dump, line 15: a backslash in LMDB's print form is ambiguous; make a hex dump",
    "recno/bdb-recno-nokeys.hex.dump, line 5: this dump of a recno database lacks the record numbers"
  })
  void whatCannotBeLoadedFaithfullyIsRefusedWithItsLine(String sample, String message) {
    assertThatThrownBy(() -> Samples.load(Files.readAllBytes(Samples.ROOT.resolve(sample))))
        .hasMessageStartingWith(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "!~\\r|line 1: this is gdbm's binary form",
        "SQLite format 3|line 1: this is not the output of",
        "VERSION=3 ~format=print ~HEADER=END ~|line 3: spaces were added",
        "VERSION=4~|line 1: the dump's version",
        "VERSION=3~format=bytevalue~HEADER=END~ 6g~|line 4: expected a hex digit, but found 'g'",
        "VERSION=3~format=bytevalue~HEADER=END~ 616~|line 4: expected a hex digit, but found the end of the line",
        "VERSION=3~format=bytevalue~HEADER=END~ 61~DATA=END~|line 5: expected the key's value",
        "VERSION=3~format=print~HEADER=END~ é~|line 4: expected printable ASCII",
        "{~key(2) = \"a\"~|line 2: the item has 1 bytes",
        "# GDBM dump file~#:len=2~YQ==~|line 3: the base64 does not have the 2 bytes",
        "# GDBM dump file~#:count=1~|line 2: the dump counts 1 records, but has 0"
      })
  void aMalformedDumpIsRefusedWithItsLineAndCause(String lines, String message) {
    assertThatThrownBy(() -> Samples.load(lines.replace('~', '\n').getBytes(UTF_8)))
        .hasMessageStartingWith(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"bdb-btree.hex", "je.print", "gdbm.ascii", "tdb"})
  void aDumpThatIsCutAnywhereIsRefusedOrWhole(String sample) throws IOException {
    byte[] plain = Files.readAllBytes(Samples.ROOT.resolve("simple/" + sample + ".dump"));
    for (byte[] whole : List.of(plain, gzip(plain))) {
      for (int length = 1; length < whole.length; length++) {
        byte[] cut = Arrays.copyOf(whole, length);
        // Nothing marks the end of a tdbdump.
        if (!new String(cut, UTF_8).matches("(?s)\\{.*\n}\n?")) {
          try {
            assertThat(Samples.load(cut)).as("cut at %d", length).isEqualTo(Samples.load(whole));
          } catch (BadDumpException e) {
            assertThat(e).hasMessageStartingWith("line ");
          }
        }
      }
    }
  }

  @Test
  void changedDumpsLoadOrAreRefusedWithALine() throws IOException {
    List<Path> samples = new ArrayList<>(Samples.loadable());
    samples.add(Samples.ROOT.resolve("multi/bdb-all.print.dump"));
    Set<String> causes = new HashSet<>();
    Seeds.run(
        8_000,
        seed -> {
          SplittableRandom random = new SplittableRandom(seed);
          byte[] dump = Files.readAllBytes(samples.get(random.nextInt(samples.size())));
          dump =
              random.nextInt(10) == 0
                  ? gzip(dump)
                  : random.nextInt(10) == 0
                      ? new String(dump, UTF_8).getBytes(StandardCharsets.UTF_16)
                      : dump;
          for (int changes = dump.length == 0 ? 0 : 1 + random.nextInt(3); changes > 0; changes--) {
            int at =
                random.nextInt(random.nextBoolean() ? dump.length : Math.min(dump.length, 200));
            if (random.nextInt(4) == 0) {
              int from = random.nextInt(dump.length);
              System.arraycopy(
                  dump,
                  from,
                  dump,
                  at,
                  Math.min(random.nextInt(40), dump.length - Math.max(at, from)));
            } else {
              dump[at] =
                  random.nextBoolean()
                      ? (byte) random.nextInt()
                      : (byte) "\n\r \\=\"#9{}".charAt(random.nextInt(10));
            }
          }
          try {
            Samples.load(dump);
          } catch (BadDumpException e) {
            assertThat(e.getMessage()).matches("(?s)line \\d+: .+");
            causes.add(e.getMessage().replaceAll("\\d|(, but|\"| is [a-z]*,).*", ""));
          }
        });
    assertThat(causes).hasSizeGreaterThan(Seeds.areFixed() ? 20 : -1);
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
