package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.testing.Task;
import jakarta.transaction.NotSupportedException;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import javax.transaction.xa.XAResource;
import org.junit.jupiter.api.Test;

/** The Jakarta Transactions contract, as frameworks and pools rely on it. */
class TransactionManagerTest extends CoordinatorTestBase {
  @Test
  void aNegativeTimeoutIsRefused() {
    assertThatThrownBy(() -> manager.setTransactionTimeout(-1)).isInstanceOf(SystemException.class);
  }

  @Test
  void aThreadWithoutATransactionSuspendsAndResumesNothing() throws Exception {
    assertThat(manager.getTransaction()).isNull();
    manager.resume(manager.suspend());
    assertThat(manager.getStatus()).isEqualTo(Status.STATUS_NO_TRANSACTION);
    assertThatThrownBy(manager::commit).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(manager::rollback).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void aThreadHasOneTransactionAtATime() throws Exception {
    manager.begin();
    Transaction outer = manager.suspend();
    manager.begin();

    assertThat(manager.getTransaction()).isNotEqualTo(outer);
    assertThatThrownBy(manager::begin).isInstanceOf(NotSupportedException.class);
    assertThatThrownBy(() -> manager.resume(outer)).isInstanceOf(IllegalStateException.class);
    manager.rollback();
  }

  @Test
  void aTransactionThatEndedWhileSuspendedResumesAndKeepsItsIdentity() throws Exception {
    beginAndWrite("a");
    Transaction transaction = manager.suspend();
    transaction.rollback();
    manager.resume(transaction);

    assertThat(manager.getTransaction()).isEqualTo(transaction).hasSameHashCodeAs(transaction);
    assertThat(manager.getStatus()).isEqualTo(Status.STATUS_ROLLEDBACK);
    manager.rollback();
    assertBothHold();
  }

  @Test
  void aResourceThatWasEnlistedByNameCanBeDelisted() throws Exception {
    coordinator.close();
    XaSession remote = XaStore.of(second.store()).session();
    XAResource resource = remote.xaResource();
    coordinator =
        Coordinator.builder(directory)
            .resource("remote", () -> new RecoverySource.Link(resource, () -> {}))
            .start();
    manager = coordinator.transactionManager();
    manager.begin();
    coordinator.enlist("remote", resource);

    assertThat(manager.getTransaction().delistResource(resource, XAResource.TMSUSPEND)).isTrue();
    assertThatThrownBy(() -> remote.table(ACCOUNTS).put("a", 1L))
        .hasMessageContaining("needs a transaction");
    coordinator.enlist("remote", resource);
    remote.table(ACCOUNTS).put("b", 1L);
    manager.commit();

    assertThat(accounts(second.store())).containsOnlyKeys("b");
  }

  @Test
  void threadsOfOneTransactionMayFirstUseASessionAtOnce() throws Exception {
    for (int round = 0; round < 200; round++) {
      manager.begin();
      Transaction shared = manager.suspend();
      AtomicInteger absent = new AtomicInteger(2);
      List<Task<?>> tasks = new ArrayList<>();
      for (String key : List.of("a", "b")) {
        tasks.add(
            Task.run(
                () -> {
                  manager.resume(shared);
                  absent.decrementAndGet();
                  while (absent.get() > 0) {
                    Thread.onSpinWait();
                  }
                  here.put(key, 1L);
                  manager.suspend();
                }));
      }
      tasks.forEach(Task::result);
      shared.rollback();
    }
  }

  @Test
  void synchronizationsWriteBeforeCompletionAndTheInterposedRunInnermost() throws Exception {
    List<String> calls = new ArrayList<>();
    manager.begin();
    coordinator.synchronizationRegistry().registerInterposedSynchronization(writing("b", calls));
    manager.getTransaction().registerSynchronization(writing("a", calls));
    manager.commit();

    assertThat(calls).containsExactly("before a", "before b", "after b", "after a");
    assertBothHold("a", "b");
  }

  private Synchronization writing(String key, List<String> calls) {
    return new Synchronization() {
      @Override
      public void beforeCompletion() {
        here.put(key, 1L);
        there.put(key, 1L);
        calls.add("before " + key);
      }

      @Override
      public void afterCompletion(int status) {
        calls.add("after " + key);
      }
    };
  }
}
