package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.management.JMException;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManagementTest {
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  @TempDir Path directory;

  @Test
  void eachOpenStoreHasOneBeanThroughWhichItIsSettled() throws JMException {
    ObjectName name;
    try (Store store = Store.open(directory);
        Store sharer = Store.open(directory)) {
      name = beanOf(sharer).iterator().next();
      Tables.prepare(store, "stuck", "rent", 1);
      StoreMXBean bean = JMX.newMXBeanProxy(SERVER, name, StoreMXBean.class);
      assertThat(bean.getInDoubt()).singleElement().returns("stuck", StoreMXBean.InDoubtStatus::id);
      bean.force("stuck", Outcome.COMMIT);
      assertThat(bean.getForcedOutcomes())
          .singleElement()
          .returns(Outcome.COMMIT, StoreMXBean.ForcedStatus::outcome);
      bean.forget("stuck");
      assertThatThrownBy(() -> bean.forget("stuck"))
          .isExactlyInstanceOf(IllegalStateException.class)
          .hasNoCause()
          .hasMessageContaining("no forced outcome");
      assertThat(bean.getTables())
          .containsExactly(new StoreMXBean.TableStatus("accounts", "tree", "string", "long", 1));
      assertThat(bean.check().problems()).isEmpty();
      assertThat(SERVER.getAttribute(name, "Commits")).isEqualTo(1L);
    }
    assertThat(SERVER.isRegistered(name)).isFalse();
  }

  @Test
  void theFiguresCountWhatHappened() {
    try (Store store = Store.open(directory)) {
      Tables.put(store, "a", 1);
    }
    try (Store store = Store.open(directory)) {
      StoreMXBean bean = store.management();
      Transaction older = store.begin();
      Transaction younger = store.begin();
      older.table(ACCOUNTS).put("a", 2L);
      younger.table(ACCOUNTS).put("b", 2L);
      Task<?> waiting = Task.run(() -> older.table(ACCOUNTS).put("b", 3L)).blocked();
      assertThatThrownBy(() -> younger.table(ACCOUNTS).get("a"))
          .isInstanceOf(DeadlockException.class);
      waiting.result();
      try (Snapshot snapshot = store.snapshot()) {
        older.commit();
        assertThat(List.of(bean.getSnapshots(), bean.getSnapshotBytes()))
            .containsExactly(1L, snapshot.retainedBytes());
        await().until(() -> bean.getOldestSnapshotMillis() > 0);
      }
      assertThat(
              List.of(
                  bean.getCommits(),
                  bean.getRollbacks(),
                  bean.getDeadlocks(),
                  bean.getLockWaits(),
                  bean.getSnapshots()))
          .containsExactly(1L, 1L, 1L, 2L, 0L);
      assertThat(
              List.of(
                  bean.getForces(),
                  bean.getCacheMisses(),
                  bean.getCacheBytes(),
                  bean.getLogBytes()))
          .allMatch(figure -> figure > 0);
      assertThat(bean.getLongestForceMicros()).isGreaterThanOrEqualTo(bean.getMeanForceMicros());
      assertThat(bean.getUsedBytes()).isEqualTo(8192 * store.check().pages());
      assertThat(bean.getDataFileBytes())
          .isEqualTo(directory.resolve("troth.data").toFile().length());
    }
  }

  @Test
  void itShowsWhatATransactionInDoubtHoldsAndWhomItBlocks() {
    try (Store store = Store.inMemory()) {
      Transaction stuck = store.begin();
      stuck.table(ACCOUNTS).put("rent", 1L);
      stuck.table(ACCOUNTS).add("hits", 1);
      stuck.table(ACCOUNTS).scan(Range.between("x", "y")).next();
      stuck.prepare("stuck", new byte[0]);
      Task<?> waiting =
          Task.run(() -> store.run(tx -> tx.begin().table(ACCOUNTS).get("rent"))).blocked();
      assertThat(store.management().getInDoubt().get(0).locks())
          .extracting(lock -> lock.table() + ": " + lock.mode() + " " + lock.keys())
          .containsExactlyInAnyOrder(
              "accounts: exclusive key \"rent\"",
              "accounts: add key \"hits\"",
              "accounts: exclusive its creation",
              "accounts: shared keys from \"x\" to before \"y\"");
      assertThat(store.management().getActiveTransactions())
          .singleElement()
          .returns(
              List.of("the in-doubt transaction \"stuck\""), StoreMXBean.ActiveStatus::blockedBy)
          .returns(
              List.of(new StoreMXBean.LockStatus("accounts", "key \"rent\"", "shared")),
              StoreMXBean.ActiveStatus::waitingFor);
      stuck.rollback();
      waiting.failure();
    }
  }

  @Test
  void longDoubtAndOldSnapshotsAreWarnedOfAgainOnlyAtTwiceTheAge() {
    List<String> warnings = new CopyOnWriteArrayList<>();
    java.util.logging.Logger logger = java.util.logging.Logger.getLogger("dev.troth");
    logger.setFilter(record -> !warnings.add(record.getMessage()));
    long start = System.nanoTime();
    try (Store store =
        Store.inMemory(StoreOptions.builder().warnAfter(Duration.ofMillis(300)).build())) {
      Tables.prepare(store, "stuck\n", "rent", 1);
      store.snapshot();
      await()
          .until(
              () ->
                  warnings.stream()
                          .filter(
                              warning ->
                                  warning.contains("\"stuck\\u000a\" in memory has been in doubt"))
                          .count()
                      >= 3);
      assertThat(Duration.ofNanos(System.nanoTime() - start))
          .isGreaterThanOrEqualTo(Duration.ofMillis(1_190));
      assertThat(warnings).anyMatch(warning -> warning.contains("A snapshot of memory"));
    } finally {
      logger.setFilter(null);
    }
  }

  private static Set<ObjectName> beanOf(Store store) throws JMException {
    Set<ObjectName> names =
        SERVER.queryNames(new ObjectName("dev.troth:type=Store,id=" + store.id() + ",*"), null);
    assertThat(names).hasSize(1);
    return names;
  }
}
