package dev.troth.cli;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.noise;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.troth.Codec;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Tables;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DumpAndLoadTest extends ToolTestBase {
  private static final Path AWKWARD = Samples.ROOT.resolve("awkward");

  @Test
  void aWholeStoreKeepsItsKindsCodecsAndEmptyTables() {
    fill(
        open ->
            open.run(
                tx -> {
                  tx.table(ACCOUNTS).put("rent", 1L);
                  tx.table(
                          TableSpec.hash(
                              "odd\n\\é",
                              Codec.BYTES,
                              Codec.of("own", bytes -> bytes, bytes -> bytes)))
                      .put(new byte[0], noise(1, 3 << 20));
                  tx.table(TableSpec.records("records", Codec.STRING)).append("first");
                  tx.create(TableSpec.treeWithDigests("empty", Codec.UUID, Codec.INT));
                }));
    String dump = troth("dump", store).out();
    Path copy = home.resolve("copy");
    troth("load", copy, file("dump", dump.getBytes(UTF_8))).lines();
    try (Store original = Store.open(store);
        Store loaded = Store.open(copy)) {
      assertThat(loaded.snapshot().tables()).hasSize(4).isEqualTo(original.snapshot().tables());
      assertThat(Samples.contents(loaded).equals(Samples.contents(original))).isTrue();
    }
    Path cut = file("cut", dump.substring(0, dump.lastIndexOf("VERSION")).getBytes(UTF_8));
    troth("load", home.resolve("third"), cut).failsWith(2, "ends before the table \"records\"");
  }

  @Test
  void oneTableHasThePlainHeader() {
    troth("put", store, "--table", "t", "a", "").lines();
    assertThat(troth("dump", store, "--table", "t").lines())
        .containsExactly(
            "VERSION=3", "format=bytevalue", "type=btree", "HEADER=END", " 61", " ", "DATA=END");
  }

  @Test
  void theTableOptionNamesRenamesOrChooses() {
    Path multi = Samples.ROOT.resolve("multi");
    troth("load", store, Samples.ROOT.resolve("simple/tdb.dump")).lines();
    troth("load", store, Samples.ROOT.resolve("simple/tdb.dump"), "--table", "named").lines();
    troth("load", store, multi.resolve("alpha/lmdb.hex.dump"), "--table", "renamed").lines();
    troth("load", store, multi.resolve("bdb-all.hex.dump"), "--table", "beta").lines();
    troth("load", store, multi.resolve("bdb-all.hex.dump"), "--table", "gamma")
        .failsWith(2, "no database \"gamma\"", "alpha");
    troth("load", store, multi.resolve("bdb-all.hex.dump"))
        .failsWith(2, "already in the table \"beta\"", "Nothing was loaded");
    assertThat(troth("tables", store).lines())
        .extracting(line -> line.split("\t", -1)[0])
        .containsExactly("beta", "main", "named", "renamed");
  }

  @Test
  void recordsThatATablesCodecsCannotDecodeAreRefused() {
    fill(open -> Tables.put(open, "rent", 1));
    troth("load", store, Samples.ROOT.resolve("simple/je.hex.dump"), "--table", "accounts")
        .failsWith(2, "line 6", "8 bytes");
    troth("load", home.resolve("other"), file("text", "Dear reader".getBytes(UTF_8)))
        .failsWith(2, "line 1");
    assertThat(home.resolve("other")).doesNotExist();
  }

  @Test
  void aFileAndAValueMayBeLargerThanTheHeap() throws IOException {
    Path dump = home.resolve("dump");
    try (Writer out = Files.newBufferedWriter(dump)) {
      out.write("VERSION=3\nformat=bytevalue\ntype=btree\nHEADER=END\n 00\n ");
      for (int i = 0; i < 2_000; i++) {
        out.write("ab".repeat(100_000));
      }
      for (int i = 0; i < 500_000; i++) {
        out.write("\n 01" + HexFormat.of().toHexDigits(i) + "\n " + "cd".repeat(20));
      }
      out.write("\nDATA=END\n");
    }
    List<String> flags = List.of("-Xmx128m", "-XX:TieredStopAtLevel=4");
    assertThat(ChildJvm.run(ChildJvm.command(flags, Main.class, "load", store, dump)).output())
        .contains("500001");
    Path again = home.resolve("again");
    ChildJvm.run(
        ChildJvm.command(flags, Main.class, "dump", store, "--table", "main")
            .redirectOutput(again.toFile()));
    assertThat(Files.mismatch(dump, again)).isEqualTo(-1);
  }

  /** Runs where Debian's db-util and lmdb-utils, or their like, are installed. */
  @ParameterizedTest
  @CsvSource({"db_load, db_dump", "mdb_load, mdb_dump"})
  void theRealToolsLoadADumpAndGiveItBack(String loader, String dumper) throws IOException {
    assumeTrue(
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1))
            .anyMatch(directory -> Files.isExecutable(Path.of(directory, loader))));
    boolean lmdb = loader.equals("mdb_load");
    troth("load", store, AWKWARD.resolve("tdb.dump"), "--table", "awkward é").lines();
    fill(
        open ->
            open.run(
                tx ->
                    IntStream.range(0, 3_000)
                        .forEach(key -> tx.table(BLOBS).put(key, noise(key, 1000)))));
    Path dump =
        file(
            "dump",
            (lmdb ? troth("dump", store, "--lmdb") : troth("dump", store)).out().getBytes(UTF_8));
    String database =
        (lmdb ? Files.createDirectory(home.resolve("database")) : home.resolve("database"))
            .toString();
    assertThat(
            ChildJvm.run(
                new ProcessBuilder(loader, "-f", dump.toString(), database)
                    .redirectErrorStream(true)))
        .isEqualTo(new ChildJvm.Result(0, ""));
    String back =
        ChildJvm.run(
                new ProcessBuilder(
                    lmdb ? List.of(dumper, "-a", database) : List.of(dumper, database)))
            .output();
    Path copy = home.resolve("copy");
    troth("load", copy, file("back", back.getBytes(UTF_8))).lines();
    try (Store original = Store.open(store);
        Store loaded = Store.open(copy)) {
      assertThat(Samples.contents(loaded).equals(Samples.contents(original))).isTrue();
      assertThat(loaded.snapshot().tables()).isEqualTo(original.snapshot().tables());
    }
  }
}
