package dev.troth;

import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.Folders;
import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(QuietLog.class)
class SalvageTest {
  private static final int BLOCK = 8192;
  private static final List<TableSpec<Long, byte[]>> SPECS =
      List.of(
          TableSpec.treeWithDigests("tree", Codec.LONG, Codec.BYTES),
          TableSpec.hash("hash", Codec.LONG, Codec.BYTES),
          TableSpec.records("records", Codec.BYTES));

  @RegisterExtension
  final StoreFixture fixture = new StoreFixture(StoreOptions.builder().writeSetBytes(16 << 10));

  @TempDir Path target;

  @BeforeEach
  void fill() {
    fixture.expectDamage();
    Store store = fixture.store();
    SPECS.forEach(
        spec ->
            store.run(
                tx ->
                    LongStream.rangeClosed(1, 30)
                        .forEach(key -> tx.table(spec).put(key, value(key)))));
    store.run(tx -> tx.afterCommit("mail", new byte[1]));
    Transaction bulky = store.begin();
    bulky.table(BLOBS).put(1, new byte[20_000]);
    bulky.prepare("in doubt", new byte[0]);
    fixture.close();
  }

  @Test
  void whicheverBlockIsDamagedTheCopyHasOnlyRightRecordsAndWhatIsMissingIsReported() {
    Path data = fixture.directory().resolve("troth.data");
    byte[] sound = Folders.read(data);
    List<String> losses = new ArrayList<>();
    for (int start = BLOCK; start < sound.length; start += BLOCK) {
      byte[] harmed = sound.clone();
      harmed[start + 20] ^= 1;
      Folders.write(data, harmed);
      SalvageReport report = salvage();
      assertThat(Folders.read(data)).isEqualTo(harmed);
      try (Store copy = Store.open(target);
          Snapshot snapshot = copy.snapshot()) {
        long records = 0;
        for (TableSpec<Long, byte[]> spec : SPECS) {
          Map<Long, byte[]> found = drain(snapshot.table(spec).scan());
          found.forEach((key, value) -> assertThat(value).isEqualTo(value(key)));
          records += found.size();
        }
        boolean whole =
            records == 90 && copy.prepared().size() == 1 && copy.pendingActions().size() == 1;
        assertThat(report.records()).isEqualTo(records);
        assertThat(whole || !report.losses().isEmpty()).as("block %d", start / BLOCK).isTrue();
        copy.prepared().forEach(PreparedTransaction::commit);
      }
      losses.addAll(report.losses());
    }
    assertThat(String.join("\n", losses))
        .contains(
            "of the table \"tree\" between the key 17 and the key 26 is lost",
            "of the table \"records\" (",
            "of the 30 records of the table \"hash\" are lost",
            "The value of the key",
            "\"in doubt\" is lost",
            "in doubt at the last checkpoint are lost");
  }

  @Test
  void aDamagedLogIsFollowedAsFarAsItIsSound() throws IOException {
    IntStream.range(0, 20)
        .forEach(number -> Tables.put(fixture.store(), "account " + number, number));
    fixture.kill();
    Folders.edit(
        fixture.directory().resolve("troth-000000000001.log"),
        bytes -> bytes[new String(bytes, ISO_8859_1).indexOf("account 12")] ^= 1);
    assertThatThrownBy(fixture::store).isInstanceOf(StoreDamagedException.class);
    assertThat(salvage().losses())
        .singleElement()
        .asString()
        .contains("The rest of the log is lost");
    try (Store copy = Store.open(target)) {
      assertThat(accounts(copy)).hasSize(12);
      assertThat(copy.management().getInDoubt())
          .singleElement()
          .matches(StoreMXBean.InDoubtStatus::restored);
    }
  }

  @Test
  void aDamagedSegmentHeaderCostsNoneOfTheLogBeforeIt() {
    Store store = fixture.withoutThreads().reopen(StoreOptions.builder().checkpointBytes(40_000));
    for (int number = 0; number < 3; number++) {
      String name = "account " + number;
      store.run(tx -> tx.table(BLOBS).put(2, new byte[10_000]));
      Tables.put(store, name, number);
    }
    fixture.kill();
    Path newest = Folders.files(fixture.directory(), ".log").get(3);
    Folders.edit(newest, bytes -> bytes[50] ^= 1);
    assertThat(salvage().losses()).first().asString().contains(newest.toString(), "header");
    try (Store copy = Store.open(target)) {
      assertThat(accounts(copy)).containsOnlyKeys("account 0", "account 1");
    }
  }

  @Test
  void whatIsInDoubtInASalvagedBackupMayHaveBeenCommittedSince(@TempDir Path backup) {
    fixture.store().backup(backup);
    assertThat(Salvage.from(backup).into(target).losses()).isEmpty();
    try (Store copy = Store.open(target)) {
      assertThatThrownBy(copy.prepared().get(0)::rollback).hasMessageContaining("restore");
    }
  }

  private SalvageReport salvage() {
    Folders.delete(target);
    return Salvage.from(fixture.directory()).into(target);
  }

  private static byte[] value(long key) {
    return noise(key, key == 7 ? 9_000 : 900);
  }
}
