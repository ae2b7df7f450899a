package dev.troth.errors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.OutcomeUnknownException;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Transaction;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.ErrorInjector;
import dev.troth.testing.Instrumented;
import dev.troth.testing.QuietLog;
import dev.troth.testing.Seeds;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import dev.troth.testing.WatchedDisk;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** An Error strikes the leader of a group. Each of the others still gets its own true answer. */
@ExtendWith({Instrumented.class, QuietLog.class})
class ErrorInGroupTest {
  private static final List<String> KEYS = List.of("leader", "second", "third");

  @Test
  @Tag(Seeds.TAG)
  void nobodyWaitsForEverOrIsMisled() {
    assertThat(ErrorInjector.atEachPlace(true, 7, ErrorInGroupTest::commitInOneGroup))
        .isGreaterThan(100);
  }

  private static void commitInOneGroup(ErrorInjector.Run run) throws InterruptedException {
    MemoryDisk files = new MemoryDisk();
    WatchedDisk disk = new WatchedDisk(files);
    Engine engine = Engine.open(disk, StoreOptions.defaults());
    Map<String, Task<Throwable>> commits = new HashMap<>();
    try (Store store = engine.newHandle(engine::close)) {
      Map<String, Transaction> written = new HashMap<>();
      for (String key : KEYS) {
        written.put(key, store.begin());
        written.get(key).table(Tables.ACCOUNTS).put(key, 1L);
      }
      Semaphore forcing = new Semaphore(0);
      Semaphore force = new Semaphore(0);
      disk.watch(
          (operation, file) -> {
            if (operation == WatchedDisk.Operation.FORCE) {
              forcing.release();
              force.acquireUninterruptibly();
            }
          });
      Task<?> earlier = Task.run(() -> Tables.put(store, "earlier", 1));
      forcing.acquire();
      for (String key : KEYS) {
        Transaction tx = written.get(key);
        Task<Throwable> commit =
            Task.call(
                () -> key.equals("leader") ? run.during(tx::commit) : catchThrowable(tx::commit));
        commit.awaitDoneOrWaitingIn("Appender");
        commits.put(key, commit);
      }
      force.release(1000);
      // If the Error stops the store while the earlier commit is being forced, that is unknown too.
      assertThat(earlier.failure()).matches(e -> e == null || e instanceof OutcomeUnknownException);
      commits.values().forEach(Task::result);
    }
    Engine reopened = Engine.open(files, StoreOptions.defaults());
    try (Store store = reopened.newHandle(reopened::abandon)) {
      Set<String> stored = Tables.accounts(store).keySet();
      commits.forEach(
          (key, commit) -> {
            if (!(commit.result() instanceof OutcomeUnknownException)) {
              assertThat(stored.contains(key))
                  .as("%s, told %s", key, commit.result())
                  .isEqualTo(commit.result() == null);
            }
          });
    }
  }
}
