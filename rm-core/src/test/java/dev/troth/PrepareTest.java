package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.Folders;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Task;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PrepareTest {
  @RegisterExtension
  final StoreFixture fixture = new StoreFixture(StoreFixture.tiny().lockTimeout(Duration.ZERO));

  enum Restart implements Function<StoreFixture, Store> {
    NONE,
    CLEAN,
    CRASH,
    CRASH_AFTER_CHECKPOINT;

    @Override
    public Store apply(StoreFixture fixture) {
      if (this == CRASH_AFTER_CHECKPOINT) {
        fixture.checkpoint();
      }
      return this == NONE
          ? fixture.store()
          : this == CLEAN ? fixture.reopen() : fixture.crashAndReopen();
    }
  }

  @ParameterizedTest
  @EnumSource
  void preparedTransactionsAreListedAndEndAsTold(Restart restart) {
    Instant before = Instant.now().minusMillis(1);
    try (Transaction tx = fixture.store().begin()) {
      tx.table(ACCOUNTS).put("a", 1L);
      byte[] attachment = {1, 2, 0};
      tx.prepare("first", attachment);
      attachment[0] = 9;
    }
    prepare(fixture.store(), "second", "b", 2);
    Instant after = Instant.now();

    List<PreparedTransaction> prepared = restart.apply(fixture).prepared();
    assertThat(prepared).extracting(PreparedTransaction::id).containsExactly("first", "second");
    assertThat(prepared.get(0).attachment()).containsExactly(1, 2, 0);
    assertThat(prepared.get(0).preparedAt()).isBetween(before, after);
    assertThat(prepared.get(0).age())
        .isBetween(Duration.ZERO, Duration.between(before, Instant.now().plusSeconds(60)));
    assertThat(accounts(fixture.store())).isEmpty();

    prepared.get(0).commit();
    prepared.get(1).rollback();
    assertThat(restart.apply(fixture).prepared()).isEmpty();
    assertThat(accounts(fixture.store())).containsExactly(entry("a", 1L));
  }

  @ParameterizedTest
  @EnumSource
  void allItsLocksAreHeldAndNoOthers(Restart restart) {
    Transaction tx = fixture.store().begin();
    tx.table(ACCOUNTS).put("written", 1L);
    tx.table(ACCOUNTS).get("read");
    drain(tx.table(ACCOUNTS).scan(Range.prefix("scanned")));
    tx.table(BLOBS).size();
    tx.prepare("order 7", new byte[0]);

    Store store = restart.apply(fixture);
    for (String key : List.of("written", "read", "scanned too")) {
      assertThatThrownBy(() -> put(store, key, 2))
          .isInstanceOf(LockTimeoutException.class)
          .hasMessageContaining("in-doubt transaction \"order 7\"");
    }
    assertThatThrownBy(() -> store.run(other -> other.table(BLOBS).put(1, new byte[0])))
        .isInstanceOf(LockTimeoutException.class);
    store.run(
        other ->
            other.table(ACCOUNTS).put("free", other.table(ACCOUNTS).get("read") == null ? 1L : 0L));
    store.prepared("order 7").orElseThrow().rollback();
    put(store, "written", 2);
    assertThat(accounts(store)).containsExactly(entry("free", 1L), entry("written", 2L));
  }

  @ParameterizedTest
  @EnumSource
  void aForcedOutcomeIsRememberedUntilItIsForgotten(Restart restart) {
    PreparedTransaction first = prepare(fixture.store(), "first", "a", 1);
    first.force(Outcome.COMMIT);
    prepare(fixture.store(), "second", "b", 1).force(Outcome.ROLLBACK);
    assertThatThrownBy(first::commit).hasMessageContaining("committed by an operator");

    Store store = restart.apply(fixture);
    assertThat(store.prepared()).isEmpty();
    assertThat(store.forcedOutcomes())
        .map(forced -> forced.id() + " " + forced.outcome())
        .containsExactly("first COMMIT", "second ROLLBACK");
    assertThat(accounts(store)).containsOnlyKeys("a");
    assertThatThrownBy(() -> prepare(store, "first", "c", 1))
        .isInstanceOf(InvalidArgumentException.class);

    store.forcedOutcomes().get(0).forget();
    assertThat(restart.apply(fixture).forcedOutcomes())
        .extracting(ForcedOutcome::id)
        .containsExactly("second");
    prepare(fixture.store(), "first", "d", 1).commit();
  }

  @Test
  void aStaleHandleCannotForgetALaterOutcomeOfItsId() {
    ForcedOutcome stale = prepare(fixture.store(), "id", "a", 1).force(Outcome.COMMIT);
    stale.forget();
    prepare(fixture.store(), "id", "a", 2).force(Outcome.ROLLBACK);
    stale.forget();
    assertThat(fixture.store().forcedOutcomes()).hasSize(1);
  }

  @Test
  void anEndingMayBeRepeatedButNotContradicted() {
    Transaction tx = fixture.store().begin();
    tx.table(ACCOUNTS).put("a", 1L);
    PreparedTransaction prepared = tx.prepare("id", new byte[0]);
    assertThatThrownBy(() -> tx.table(ACCOUNTS)).hasMessageContaining("is prepared");
    Task.inParallel(4, thread -> prepared.commit());
    tx.commit();
    assertThat(tx.state()).isEqualTo(Transaction.State.COMMITTED);
    assertThatThrownBy(tx::rollback).hasMessageContaining("already committed");
    assertThatThrownBy(() -> prepared.force(Outcome.COMMIT))
        .isInstanceOf(InvalidStateException.class);
  }

  @Test
  void aRefusedPrepareLeavesTheTransactionUsable() {
    prepare(fixture.store(), "taken", "a", 1);
    Transaction tx = fixture.store().begin();
    try (Transaction child = tx.begin()) {
      assertThatThrownBy(() -> child.prepare("child", new byte[0]))
          .hasMessageContaining("top-level");
    }
    tx.table(ACCOUNTS).put("b", 1L);
    assertThatThrownBy(() -> tx.prepare("taken", new byte[0])).hasMessageContaining("\"taken\"");
    assertThatThrownBy(() -> tx.prepare("", new byte[0])).hasMessageContaining("must not be empty");
    assertThatThrownBy(() -> tx.prepare("big", new byte[(1 << 20) + 1]))
        .hasMessageContaining("limit is 1048576");
    tx.prepare("big", new byte[1 << 20]);
    assertThat(fixture.crashAndReopen().prepared("big").orElseThrow().attachment())
        .hasSize(1 << 20);
  }

  @Test
  void aTransactionInDoubtDoesNotPinTheLog() {
    prepare(fixture.store(), "stuck", "a", 1);
    for (int i = 0; i < 1000; i++) {
      fixture.store().run(tx -> tx.table(BLOBS).put(1, new byte[1000]));
    }
    assertThat(Folders.bytes(fixture.directory(), ".log")).isLessThan(100_000);
    fixture.crashAndReopen().prepared().get(0).commit();
    assertThat(accounts(fixture.store())).containsOnlyKeys("a");
  }
}
