package dev.troth.compatibility;

import static dev.troth.compatibility.Format1.BRANCH;
import static dev.troth.compatibility.Format1.BULK;
import static dev.troth.compatibility.Format1.DIGESTS;
import static dev.troth.compatibility.Format1.HIGHEST_ID;
import static dev.troth.compatibility.Format1.RECORDS;
import static dev.troth.compatibility.Format1.TREE;
import static dev.troth.compatibility.Format1.TUPLES;
import static dev.troth.compatibility.Format1.bytes;
import static dev.troth.compatibility.Format1.commitInDoubt;
import static dev.troth.compatibility.Format1.early;
import static dev.troth.compatibility.Format1.first;
import static dev.troth.compatibility.Format1.late;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.troth.Codec;
import dev.troth.ForcedOutcome;
import dev.troth.LockTimeoutException;
import dev.troth.Outcome;
import dev.troth.PreparedTransaction;
import dev.troth.Range;
import dev.troth.ReadableTable;
import dev.troth.Restore;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.Tuple;
import dev.troth.UnsupportedFormatException;
import dev.troth.cli.Main;
import dev.troth.compatibility.Format1.Model;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Folders;
import dev.troth.testing.Tables;
import dev.troth.xa.Coordinator;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens a copy of each store that release 1.0.0 wrote, and checks all that it holds. */
class Format1Test {
  private static final Path SAVED = Path.of("src", "test", "format-1");
  private static final StoreOptions IMPATIENT =
      StoreOptions.builder().create(false).lockTimeout(Duration.ZERO).build();
  private static final Instant DAY = Instant.parse("2026-12-24T00:00:00Z");

  @TempDir Path home;

  @BeforeEach
  void copy() {
    Folders.copy(SAVED, home);
  }

  /** Writing them anew would prove only that this code reads what it writes. */
  @Test
  void theSavedFilesAreThoseOfTheRelease() throws NoSuchAlgorithmException {
    MessageDigest all = MessageDigest.getInstance("SHA-256");
    Folders.contents(SAVED).values().forEach(all::update);
    assertThat(HexFormat.of().formatHex(all.digest()))
        .isEqualTo("422973c6b78366c96c5cc1811b0fd09e05087edb4c9268f60c2a7ad719285374");
    assertThat(Folders.files(SAVED.resolve("killed"), ".log")).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"closed", "killed"})
  void aStoreOpensWhole(String name) throws XAException {
    try (Store store =
        Store.open(home.resolve(name), IMPATIENT.toBuilder().readOnly(true).build())) {
      assertHolds(store, late());
    }
    assertLate(home.resolve(name));
  }

  @Test
  void theBackupRollsForwardThroughTheArchive() throws XAException {
    Restore.from(home.resolve("backup")).withLog(home.resolve("archive")).into(home.resolve("new"));
    assertLate(home.resolve("new"));
  }

  @Test
  void theBackupRollsForwardThroughTheLogOfTheKilledStore() throws XAException {
    assertThat(
            Restore.from(home.resolve("backup"))
                .withLog(home.resolve("killed"))
                .into(home.resolve("new"))
                .isComplete())
        .isTrue();
    assertLate(home.resolve("new"));
  }

  @Test
  void theBackupIsRestoredAsItIs() {
    Restore.from(home.resolve("backup")).into(home.resolve("new"));
    assertEarly(home.resolve("new"));
  }

  @Test
  void aRestoredStoreOpensWhole() {
    assertEarly(home.resolve("restored"));
  }

  @Test
  void theDumpLoads() {
    ChildJvm.Result load =
        ChildJvm.run(Main.class, "load", home.resolve("new"), home.resolve("store.dump"));
    assertThat(load.exitCode()).as(load.output()).isZero();
    try (Store store = Store.open(home.resolve("new"), IMPATIENT)) {
      assertHolds(store, late());
    }
  }

  @Test
  void theCoordinatorCommitsWhatItHadDecidedAndRollsBackTheRest() {
    Path place = home.resolve("distributed");
    try (Store first = Store.open(place.resolve("first"), IMPATIENT);
        Store second = Store.open(place.resolve("second"), IMPATIENT)) {
      assertThat(first.prepared()).hasSize(1);
      assertThat(second.prepared()).hasSize(2);
      List<String> calls = new CopyOnWriteArrayList<>();
      try (Coordinator coordinator = SaveStores.coordinator(place, first, second, calls::add)) {
        assertThat(coordinator.unsettled()).isEmpty();
      }
      assertThat(calls).containsOnlyOnce("commit", "rollback");
      Model decided = new Model();
      decided.of(TREE).put("decided", 1L);
      for (Store store : List.of(first, second)) {
        assertHolds(store, decided);
        assertThat(store.prepared()).isEmpty();
      }
    }
  }

  /** Byte 11 ends the version, and byte 19 the feature flags. */
  @ParameterizedTest
  @CsvSource({
    "closed, .data, 11",
    "closed, .data, 19",
    "killed, .data, 11",
    "killed, .log, 11",
    "killed, .log, 19",
    "backup, .data, 11",
    "archive, .log, 11",
    "distributed/coordinator/decisions, .data, 11"
  })
  void aNewerFormatIsRefusedUntouched(String name, String suffix, int at) {
    List<Path> files = Folders.files(home.resolve(name), suffix);
    Folders.edit(
        files.get(files.size() - 1),
        bytes -> {
          bytes[at] = 100;
          CRC32C checksum = new CRC32C();
          checksum.update(bytes, 0, 36);
          ByteBuffer.wrap(bytes).putInt(36, (int) checksum.getValue());
        });
    Path guarded = home.resolve(name);
    Map<Path, ByteBuffer> before = Folders.contents(guarded);

    assertThatThrownBy(
            () -> {
              switch (name) {
                case "closed", "killed" -> Store.open(guarded).close();
                case "backup", "archive" ->
                    Restore.from(home.resolve("backup"))
                        .withLog(home.resolve("archive"))
                        .into(home.resolve("new"));
                default -> Coordinator.start(guarded.getParent()).close();
              }
            })
        .isInstanceOf(UnsupportedFormatException.class)
        .hasMessageContaining("newer");
    assertThat(Folders.contents(guarded)).isEqualTo(before);
  }

  private static void assertEarly(Path directory) {
    Model model = early();
    try (Store store = Store.open(directory, IMPATIENT)) {
      assertHolds(store, model);
      assertThat(store.forcedOutcomes())
          .extracting(ForcedOutcome::id, ForcedOutcome::outcome)
          .containsExactly(
              tuple("forced to commit", Outcome.COMMIT),
              tuple("forgotten later", Outcome.ROLLBACK));
      assertThat(store.prepared())
          .extracting(PreparedTransaction::id)
          .containsExactlyInAnyOrder("locking", "bulky", "settled later");
      PreparedTransaction restored = store.prepared("settled later").orElseThrow();
      assertThatThrownBy(restored::rollback).hasMessageContaining("restore");
      restored.commit();
      model.of(TREE).put("settled later", 1L);
      assertGoesOn(store, model, HIGHEST_ID, 1, 2, 4);
    }
    assertReopens(directory, model);
  }

  private static void assertLate(Path directory) throws XAException {
    Model model = late();
    try (Store store = Store.open(directory, IMPATIENT);
        XaSession session = XaStore.of(store).session()) {
      assertHolds(store, model);
      assertThat(store.forcedOutcomes())
          .extracting(ForcedOutcome::id, ForcedOutcome::outcome)
          .containsExactly(
              tuple("forced to commit", Outcome.COMMIT),
              tuple("forced to roll back", Outcome.ROLLBACK));
      assertThat(store.prepared())
          .extracting(PreparedTransaction::id)
          .containsExactlyInAnyOrder("locking", "bulky", BRANCH);
      Xid[] branches = session.xaResource().recover(XAResource.TMSTARTRSCAN);
      assertThat(branches)
          .extracting(Xid::getFormatId, Xid::getGlobalTransactionId, Xid::getBranchQualifier)
          .containsExactly(tuple(7, "global".getBytes(UTF_8), "branch".getBytes(UTF_8)));
      session.xaResource().commit(branches[0], false);
      model.of(TREE).put("branch", 1L);
      assertGoesOn(store, model, HIGHEST_ID + 1, 2, 3, 4);
    }
    assertReopens(directory, model);
  }

  /** Checks what both stages have in common, and changes the store and the model alike. */
  private static void assertGoesOn(Store store, Model model, long highestId, int... mails) {
    assertThat(store.id()).hasToString("69885ef5-22d3-438b-9544-c1636eb058db");
    PreparedTransaction locking = store.prepared("locking").orElseThrow();
    assertThat(locking.attachment()).isEqualTo(bytes(9, 30));
    assertThat(store.forcedOutcomes())
        .allMatch(forced -> forced.id().equals(new String(forced.attachment(), UTF_8)));
    assertThat(
            List.of(
                locking.preparedAt(),
                store.forcedOutcomes().get(0).forcedAt(),
                store.pendingActions().get(0).committedAt()))
        .allMatch(time -> time.truncatedTo(ChronoUnit.DAYS).equals(DAY));
    assertLocks(store);

    store.prepared().forEach(PreparedTransaction::commit);
    commitInDoubt(model);
    long id = store.call(tx -> tx.table(RECORDS).append(bytes(0, 5)));
    assertThat(id).isGreaterThan(highestId);
    model.of(RECORDS).put(id, bytes(0, 5));

    List<byte[]> delivered = new CopyOnWriteArrayList<>();
    try (var handler = store.handle("mail", (action, payload) -> delivered.add(payload))) {
      await().atMost(Duration.ofMinutes(1)).until(() -> store.pendingActions().isEmpty());
    }
    assertThat(delivered)
        .containsExactlyElementsOf(Arrays.stream(mails).mapToObj(mail -> bytes(mail, 10)).toList());
  }

  private static void assertLocks(Store store) {
    assertThat(
            List.<Consumer<Transaction>>of(
                tx -> tx.table(TREE).get("in doubt"),
                tx -> tx.table(TREE).put("account 1", 0L),
                tx -> tx.table(TREE).getForUpdate("account 4"),
                tx -> tx.table(TREE).get("counter"),
                tx -> tx.table(DIGESTS).remove(15),
                tx -> tx.table(TUPLES).put(Tuple.of("new"), ""),
                tx -> tx.create(TableSpec.hash(BULK.name(), Codec.INT, Codec.INT))))
        .allSatisfy(
            work ->
                assertThatThrownBy(() -> store.run(work)).isInstanceOf(LockTimeoutException.class));
    try (Transaction tx = store.begin()) {
      assertThat(tx.table(TREE).get("account 1")).isEqualTo(-93);
      tx.table(TREE).add("counter", 1);
      assertThat(tx.table(DIGESTS).remove(30)).isTrue();
    }
  }

  private static void assertReopens(Path directory, Model model) {
    try (Store store = Store.open(directory, IMPATIENT)) {
      assertHolds(store, model);
    }
  }

  private static void assertHolds(Store store, Model model) {
    assertThat(store.check().problems()).isEmpty();
    try (Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.tables())
          .containsExactlyInAnyOrderElementsOf(
              model.tables.keySet().stream().map(TableSpec::definition).toList());
      model.tables.keySet().forEach(spec -> assertHolds(snapshot, spec, model));
    }
  }

  private static <K, V> void assertHolds(Snapshot snapshot, TableSpec<K, V> spec, Model model) {
    ReadableTable<K, V> table = snapshot.table(spec);
    Map<K, V> expected = model.of(spec);
    assertThat(Tables.drain(table.scan()))
        .as(spec.name())
        .containsExactlyInAnyOrderEntriesOf(expected);
    expected.forEach((key, value) -> assertThat(table.get(key)).isEqualTo(value));
    assertThat(table.digest(Range.all())).isEqualTo(Tables.digest(spec, expected));
  }
}
