package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.WatchedDisk.Operation;
import jakarta.transaction.TransactionManager;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A coordinator over two stores, and the steps that its tests are made of. */
abstract class CoordinatorTestBase {
  @RegisterExtension
  final StoreFixture first =
      new StoreFixture(StoreOptions.builder().lockTimeout(Duration.ofDays(1)));

  @RegisterExtension final StoreFixture second = new StoreFixture();
  @TempDir Path directory;

  Coordinator coordinator;
  TransactionManager manager;
  Table<String, Long> here;
  Table<String, Long> there;

  @BeforeEach
  void start() {
    coordinator = Coordinator.start(directory, first.store(), second.store());
    manager = coordinator.transactionManager();
    here = coordinator.session(first.store()).table(ACCOUNTS);
    there = coordinator.session(second.store()).table(ACCOUNTS);
  }

  @AfterEach
  void stop() {
    coordinator.close();
  }

  void commitWhileTheSecondStoreFails() throws Exception {
    beginAndWrite("a");
    failAfterThePrepare();
    manager.commit();
  }

  void failAfterThePrepare() {
    AtomicBoolean prepared = new AtomicBoolean();
    second
        .disk()
        .watch(
            (operation, file) -> {
              if (prepared.getAndSet(prepared.get() || operation == Operation.FORCE)) {
                throw new IOException("injected failure");
              }
            });
  }

  void beginAndWrite(String key) throws Exception {
    manager.begin();
    here.put(key, 1L);
    there.put(key, 1L);
  }

  void assertBothHold(String... keys) {
    for (Store store : List.of(first.store(), second.store())) {
      assertThat(accounts(store).keySet()).isEqualTo(Set.of(keys));
      assertThat(store.prepared()).noneMatch(prepared -> prepared.id().startsWith("xid:"));
    }
  }
}
