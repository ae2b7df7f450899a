package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.put;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.StoreFixture;
import dev.troth.testing.Task;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NestingTest {
  @RegisterExtension
  final StoreFixture fixture = new StoreFixture(StoreFixture.impatient()).withoutThreads();

  private final Store store = fixture.store();
  private final Transaction parent = store.begin();

  @Test
  void aChildSeesItsAncestorsAndIsCommittedOnlyWithThem() {
    parent.table(ACCOUNTS).put("a", 1L);
    Transaction child = parent.begin();
    child.table(ACCOUNTS).put("a", child.table(ACCOUNTS).get("a") + 1);
    child.commit();
    assertThat(parent.table(ACCOUNTS).get("a")).isEqualTo(2);
    parent.rollback();
    assertThat(accounts(store)).isEmpty();
  }

  @Test
  void aCommitHandsLocksUpAndARollbackFreesThem() {
    Transaction kept = parent.begin();
    Transaction dropped = parent.begin();
    kept.table(ACCOUNTS).put("a", 1L);
    dropped.table(ACCOUNTS).put("b", 1L);
    kept.commit();
    dropped.rollback();
    assertThatThrownBy(() -> put(store, "a", 2)).isInstanceOf(LockTimeoutException.class);
    put(store, "b", 2);
    parent.commit();
    assertThat(accounts(store)).containsExactly(entry("a", 1L), entry("b", 2L));
  }

  @Test
  void childrenDoNoIo() {
    AtomicInteger operations = new AtomicInteger();
    fixture.disk().watch((operation, file) -> operations.incrementAndGet());
    for (Consumer<Transaction> end :
        List.<Consumer<Transaction>>of(Transaction::commit, Transaction::rollback)) {
      Transaction child = parent.begin();
      child.table(ACCOUNTS).put("a", 1L);
      end.accept(child);
    }
    assertThat(operations).hasValue(0);
  }

  @Test
  void siblingsAreIsolatedUntilOneCommits() {
    parent.table(ACCOUNTS).put("a", 0L);
    Transaction first = parent.begin();
    Transaction second = parent.begin();
    first.table(ACCOUNTS).put("a", 1L);
    assertThatThrownBy(() -> second.table(ACCOUNTS).get("a"))
        .hasMessageContaining("held by a child of transaction");
    first.commit();
    assertThat(second.table(ACCOUNTS).get("a")).isEqualTo(1);
  }

  @Test
  void childrenRunInParallel() {
    Store patient = fixture.reopen(StoreOptions.builder().lockTimeout(Duration.ofDays(1)));
    patient.run(
        tx -> {
          tx.table(ACCOUNTS).put("count", 0L);
          Task.inParallel(
              8,
              thread -> {
                for (int i = 0; i < 200; i++) {
                  try (Transaction child = tx.begin()) {
                    Table<String, Long> table = child.table(ACCOUNTS);
                    table.put(thread + "/" + i, 0L);
                    table.put("count", table.getForUpdate("count") + 1);
                    if (i % 2 == 0) {
                      child.commit();
                    }
                  }
                }
              });
        });
    assertThat(accounts(patient)).hasSize(801).containsEntry("count", 800L);
  }

  @Test
  void aParentWithALiveChildMayOnlyBeginAnotherOrRollBack() {
    Table<String, Long> table = parent.table(ACCOUNTS);
    Transaction child = parent.begin();
    List<Runnable> refused =
        List.of(
            () -> table.get("a"),
            () -> table.put("a", 1L),
            table::scan,
            parent::savepoint,
            parent::commit,
            () -> parent.prepare("id", new byte[0]));
    refused.forEach(
        call ->
            assertThatThrownBy(call::run)
                .isInstanceOf(InvalidStateException.class)
                .hasMessageContaining("live child"));
    Transaction sibling = parent.begin();
    parent.rollback();
    assertThat(Stream.of(child, sibling).map(Transaction::state))
        .containsOnly(Transaction.State.ROLLED_BACK);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void nestingGoesThousandsDeep(boolean commit) {
    Deque<Transaction> line = new ArrayDeque<>(List.of(parent));
    parent.table(ACCOUNTS).put("depth", 0L);
    for (int depth = 0; depth < 3000; depth++) {
      line.push(line.peek().begin());
      Table<String, Long> table = line.peek().table(ACCOUNTS);
      table.put("depth", table.get("depth") + 1);
    }
    if (commit) {
      line.forEach(Transaction::commit);
    } else {
      parent.rollback();
    }
    assertThat(store.<Long>call(tx -> tx.table(ACCOUNTS).get("depth")))
        .isEqualTo(commit ? 3000L : null);
  }

  @Test
  void aSavepointUndoesLaterWritesAndStaysUsable() {
    Table<String, Long> table = parent.table(ACCOUNTS);
    table.put("a", 1L);
    Savepoint savepoint = parent.savepoint();
    for (int round = 0; round < 2; round++) {
      table.put("a", 2L);
      parent.table(BLOBS).put(1, new byte[0]);
      parent.drop("accounts");
      savepoint.rollback();
    }
    assertThat(parent.tables()).containsExactly(ACCOUNTS.definition());
    parent.commit();
    assertThat(accounts(store)).containsExactly(entry("a", 1L));
  }

  @Test
  void laterSavepointsEndWithAnEarlierOne() {
    Savepoint first = parent.savepoint();
    Savepoint second = parent.savepoint();
    first.rollback();
    Savepoint third = parent.savepoint();
    assertThatThrownBy(second::rollback).isInstanceOf(InvalidStateException.class);
    parent.table(ACCOUNTS).put("a", 1L);
    first.release();
    assertThatThrownBy(third::rollback).isInstanceOf(InvalidStateException.class);
    assertThat(parent.table(ACCOUNTS).get("a")).isEqualTo(1);
  }
}
