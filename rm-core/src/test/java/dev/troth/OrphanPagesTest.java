package dev.troth;

import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.Folders;
import dev.troth.testing.QuietLog;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** A salvage finds the sound pages below a damaged one, and gives each to its own table or none. */
@ExtendWith(QuietLog.class)
class OrphanPagesTest {
  private static final int BLOCK = 8192;
  private static final int INNER = 2;
  private static final TableSpec<String, Integer> LEFT = tree("left");
  private static final TableSpec<String, Integer> RIGHT = tree("right");

  @TempDir Path store;
  @TempDir Path target;

  @Test
  void whicheverInnerNodeIsDamagedEveryRecordComesBack() {
    List<TableSpec<String, Integer>> specs =
        List.of(LEFT, RIGHT, TableSpec.treeWithDigests("digests", Codec.STRING, Codec.INT));
    byte[] sound = create(tx -> specs.forEach(spec -> fill(tx, spec, 100)));
    assertThat(innerNodes(sound)).hasSizeGreaterThan(9);
    int withoutLoss = 0;
    for (int block : innerNodes(sound)) {
      SalvageReport report = salvage(sound, block);
      assertThat(report.records()).as("block %d", block).isEqualTo(300);
      specs.forEach(this::assertOnlyOwnRecords);
      withoutLoss += report.losses().isEmpty() ? 1 : 0;
    }
    // Only a root has the count that proves it.
    assertThat(withoutLoss).isEqualTo(innerNodes(sound).size() - specs.size());
  }

  @Test
  void whicheverTwoInnerNodesAreDamagedNoRecordGoesToAnotherTable() {
    byte[] sound = create(tx -> List.of(LEFT, RIGHT).forEach(spec -> fill(tx, spec, 60)));
    List<Integer> inner = innerNodes(sound);
    for (int i = 0; i < inner.size(); i++) {
      for (int j = 0; j < i; j++) {
        SalvageReport report = salvage(sound, inner.get(i), inner.get(j));
        assertThat(report.records() == 120 || !report.losses().isEmpty()).isTrue();
        List.of(LEFT, RIGHT).forEach(this::assertOnlyOwnRecords);
      }
    }
  }

  @Test
  void onlyDamageToAPageOfRecordsCostsAHashOrRecordTableAnything() {
    for (TableSpec<Long, byte[]> spec :
        List.of(
            TableSpec.hash("t", Codec.LONG, Codec.BYTES), TableSpec.records("t", Codec.BYTES))) {
      // Ids that lie apart give the directory of records two levels.
      byte[] sound =
          create(
              tx ->
                  LongStream.rangeClosed(1, 40)
                      .forEach(key -> tx.table(spec).put(key * 60, noise(key * 60, 900))));
      int nearlyAll = 0;
      int blocks = sound.length / BLOCK;
      for (int block = 3; block < blocks; block++) {
        nearlyAll += salvage(sound, block).records() >= 31 ? 1 : 0;
        try (Store copy = Store.open(target)) {
          copy.call(tx -> drain(tx.table(spec).scan()))
              .forEach((key, value) -> assertThat(value).isEqualTo(noise(key, 900)));
        }
      }
      // Without the page map or the catalog's only page, there is no table.
      assertThat(nearlyAll).as(spec.toString()).isEqualTo(blocks - 3 - 2);
    }
  }

  @Test
  void theTablesBelowADamagedRootOfTheCatalogAreFound() {
    byte[] sound =
        create(
            tx ->
                IntStream.range(0, 100)
                    .forEach(i -> tx.table(tree("n".repeat(200) + i)).put("key", i)));
    assertThat(salvage(sound, innerNodes(sound).get(0)).records()).isEqualTo(100);
  }

  @Test
  void theLeavesOfADataFileThatIsStoredAsAValueAreNotRecords() {
    TableSpec<byte[], byte[]> files = TableSpec.tree("files", Codec.BYTES, Codec.BYTES);
    byte[] other = create(tx -> fill(tx, LEFT, 30));
    byte[] sound = create(tx -> tx.table(files).put(new byte[] {1}, other));
    for (int block = 3; block < sound.length / BLOCK; block++) {
      assertThat(salvage(sound, block).records()).as("block %d", block).isLessThan(2);
    }
  }

  @Test
  void theLeavesOfADroppedTableDoNotReplaceTheOnlyPageOfAnother() {
    byte[] file = dropLeftWithADamagedRoot(tx -> tx.table(RIGHT).put("alice", 1));
    SalvageReport report = salvage(file, blockWith(file, "alice"));
    assertThat(recordsOf(RIGHT)).isEmpty();
    assertThat(recordsOf(tree("right.unproven"))).hasSize(500);
    assertThat(report.losses()).anyMatch(loss -> loss.matches("Inspect .*right.unproven.*"));
  }

  @Test
  void besideTheLeavesOfADroppedTableThoseBelowADamagedRootAreKeptApart() {
    byte[] file = dropLeftWithADamagedRoot(tx -> fillFlat(tx, RIGHT, 600));
    salvage(file, rootWith(file, 600));
    assertThat(recordsOf(RIGHT)).isEmpty();
    List<Integer> values = new ArrayList<>(recordsOf(tree("right.unproven")).values());
    values.addAll(recordsOf(tree("right.unproven2")).values());
    assertThat(values).hasSize(1100).filteredOn(value -> value == 600).hasSize(600);
  }

  @Test
  void recordsThatNoCountProvesAreReported() {
    byte[] file = create(tx -> fillFlat(tx, LEFT, 500));
    SalvageReport report = salvage(file, rootWith(file, 500));
    assertThat(recordsOf(LEFT)).hasSize(500);
    assertThat(report.losses()).anyMatch(loss -> loss.startsWith("Inspect the table \"left\""));
  }

  private byte[] dropLeftWithADamagedRoot(Consumer<Transaction> others) {
    byte[] file = create(others.andThen(tx -> fillFlat(tx, LEFT, 500)));
    file[rootWith(file, 500) * BLOCK + 20] ^= 1;
    Folders.write(store.resolve("troth.data"), file);
    try (Store open = Store.open(store)) {
      open.run(tx -> tx.drop(LEFT.name()));
    }
    return Folders.read(store.resolve("troth.data"));
  }

  /** Makes a root with leaves right below it. Each value is the count. */
  private static void fillFlat(Transaction tx, TableSpec<String, Integer> spec, int count) {
    IntStream.range(0, count).forEach(i -> tx.table(spec).put(i + "k".repeat(100), count));
  }

  private static int rootWith(byte[] file, long records) {
    return innerNodes(file).stream()
        .filter(block -> ByteBuffer.wrap(file).getLong(block * BLOCK + 8) == records)
        .findFirst()
        .orElseThrow();
  }

  private static int blockWith(byte[] file, String text) {
    return new String(file, ISO_8859_1).indexOf(text) / BLOCK;
  }

  private Map<String, Integer> recordsOf(TableSpec<String, Integer> spec) {
    try (Store copy = Store.open(target, StoreOptions.builder().readOnly(true).build())) {
      return copy.call(tx -> drain(tx.table(spec).scan()));
    }
  }

  private static TableSpec<String, Integer> tree(String name) {
    return TableSpec.tree(name, Codec.STRING, Codec.INT);
  }

  /** Long keys that differ only at their end make a high tree of few records. */
  private static void fill(Transaction tx, TableSpec<String, Integer> spec, int count) {
    IntStream.range(0, count)
        .forEach(i -> tx.table(spec).put("k".repeat(1500) + (1000 + i), spec.name().hashCode()));
  }

  private void assertOnlyOwnRecords(TableSpec<String, Integer> spec) {
    assertThat(recordsOf(spec).values()).allMatch(value -> value == spec.name().hashCode());
  }

  private byte[] create(Consumer<Transaction> work) {
    Folders.delete(store);
    try (Store open = Store.open(store)) {
      open.run(work);
    }
    return Folders.read(store.resolve("troth.data"));
  }

  private static List<Integer> innerNodes(byte[] file) {
    List<Integer> blocks = new ArrayList<>();
    for (int block = 3; block < file.length / BLOCK; block++) {
      if (file[block * BLOCK] == INNER) {
        blocks.add(block);
      }
    }
    return blocks;
  }

  private SalvageReport salvage(byte[] sound, int... damagedBlocks) {
    byte[] harmed = sound.clone();
    for (int block : damagedBlocks) {
      harmed[block * BLOCK + 20] ^= 1;
    }
    Folders.write(store.resolve("troth.data"), harmed);
    Folders.delete(target);
    return Salvage.from(store).into(target);
  }
}
