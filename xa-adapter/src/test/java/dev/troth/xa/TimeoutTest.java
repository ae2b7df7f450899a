package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.put;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Cursor;
import dev.troth.InvalidStateException;
import dev.troth.Savepoint;
import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TransactionTimeoutException;
import dev.troth.testing.Task;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Transaction;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A thread whose JTA transaction is ended for it hears so, and never works outside it unawares. */
class TimeoutTest extends MockTestBase {
  @Test
  void everyKindOfCallSaysThatTheTransactionTimedOut() throws Exception {
    timeoutSeconds = 3;
    start();
    put(fixture.store(), "a", 1);
    fixture.store().run(tx -> tx.table(BLOBS).put(1, new byte[100_000]));
    XaSession session = coordinator.session(fixture.store());
    Table<Integer, byte[]> blobs = session.table(BLOBS);
    try (Store unused = Store.inMemory()) {
      Table<String, Long> elsewhere = coordinator.session(unused).table(ACCOUNTS);
      manager.begin();
      table.put("a", 2L);
      Cursor<String, Long> cursor = table.scan();
      InputStream input = requireNonNull(blobs.openInput(1));
      Savepoint savepoint = session.savepoint();
      OutputStream output = blobs.openOutput(2);
      dev.troth.Transaction child = session.begin();

      awaitRollback();

      put(fixture.store(), "a", 3);
      List<ThrowingCallable> calls =
          List.of(
              () -> table.get("a"),
              () -> table.put("b", 1L),
              table::size,
              table::scan,
              () -> blobs.openInput(1),
              () -> elsewhere.get("a"),
              session::tables,
              session::begin,
              session::savepoint,
              session::xaResource,
              () -> coordinator.enlist("other", other.resource()),
              cursor::next,
              input::readAllBytes,
              () -> output.write(new byte[100_000]),
              savepoint::rollback,
              () -> child.table(ACCOUNTS).get("a"),
              child::commit);
      assertThat(calls)
          .allSatisfy(
              call -> assertThatThrownBy(call).isInstanceOf(TransactionTimeoutException.class));
    }
    assertThatThrownBy(manager::commit)
        .isInstanceOf(RollbackException.class)
        .hasMessageContaining("timeout of 3 s");
    assertThat(table.get("a")).isEqualTo(3);
  }

  @Test
  void aTransactionThatTimedOutWhileSuspendedSaysSoWhenItIsResumed() throws Exception {
    timeoutSeconds = 1;
    start();
    manager.begin();
    Transaction suspended = manager.suspend();
    await().until(() -> suspended.getStatus() == Status.STATUS_ROLLEDBACK);
    assertThat(table.get("a")).isNull();

    manager.resume(suspended);

    assertThatThrownBy(() -> table.get("a")).isInstanceOf(TransactionTimeoutException.class);
    manager.rollback();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReadDoesNotLeaveATransactionThatWasRolledBackElsewhere(boolean byClose) throws Exception {
    start();
    manager.begin();
    table.put("a", 1L);

    Task.run(byClose ? coordinator::close : manager.getTransaction()::rollback).result();

    assertThatThrownBy(() -> table.get("a"))
        .isInstanceOf(InvalidStateException.class)
        .hasMessageContaining(byClose ? "coordinator is closed" : "was rolled back");
    manager.rollback();
    assertThat(table.get("a")).isNull();
  }

  /** Outside its branch, a database's connection would commit each later statement by itself. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aConnectionInDirectUseKeepsItsBranchUntilTheApplicationEndsIt(boolean commits)
      throws Exception {
    timeoutSeconds = 2;
    start();
    beginAndWrite("a");

    awaitRollback();

    assertThat(other.calls("end") + other.calls("rollback")).isZero();
    if (commits) {
      assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
    } else {
      manager.rollback();
    }
    assertThat(other.calls("end")).isOne();
    assertThat(other.rollbacks).hasValue(1);
    assertThat(accounts(fixture.store())).isEmpty();
  }

  @Test
  void aPooledConnectionIsRolledBackAtTheTimeout() throws Exception {
    timeoutSeconds = 1;
    start();
    manager.begin();
    manager.getTransaction().enlistResource(other.resource());

    awaitRollback();

    assertThat(other.rollbacks).hasValue(1);
    manager.rollback();
    assertThat(other.calls("rollback")).isOne();
  }

  /** A store with no timer keeps the coordinator from rolling back for a while. */
  @Test
  void theRegistryKnowsOfATimeoutBeforeTheRollback() throws Exception {
    fixture.withoutThreads();
    timeoutSeconds = 1;
    start();
    manager.begin();
    table.put("a", 1L);
    Transaction transaction = manager.getTransaction();
    await().until(() -> transaction.getStatus() != Status.STATUS_ACTIVE);

    assertThat(coordinator.registry().getTransactionStatus()).isNotEqualTo(Status.STATUS_ACTIVE);
    assertThat(coordinator.registry().getRollbackOnly()).isTrue();
    manager.rollback();
  }

  private void awaitRollback() throws Exception {
    Transaction transaction = manager.getTransaction();
    await().until(() -> transaction.getStatus() == Status.STATUS_ROLLEDBACK);
  }
}
