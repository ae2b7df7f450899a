package dev.troth.xa;

import static dev.troth.testing.Tables.BLOBS;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Cursor;
import dev.troth.LockTimeoutException;
import dev.troth.Table;
import dev.troth.TransactionTimeoutException;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Task;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Cursors, streams and transactions that a thread has left open. */
class LeakedReaderTest extends MockTestBase {
  @BeforeEach
  void fill() {
    fixture.store().run(tx -> tx.table(BLOBS).put(1, new byte[100_000]));
  }

  @Test
  void theyLoseTheirLocksAtTheCoordinatorsTimeoutAndSaySo() {
    timeoutSeconds = 1;
    Table<Integer, byte[]> blobs = blobs();
    Cursor<Integer, byte[]> cursor = blobs.scan();
    InputStream input = requireNonNull(blobs.openInput(1));

    await().until(() -> activeTransactions() == 0);

    assertThatThrownBy(cursor::next).isInstanceOf(TransactionTimeoutException.class);
    assertThatThrownBy(input::readAllBytes).isInstanceOf(TransactionTimeoutException.class);
  }

  @Test
  void thoseThatWereDroppedKeepNeitherMemoryNorLocks() throws IOException {
    Table<Integer, byte[]> blobs = blobs();
    Cursor<Integer, byte[]> kept = blobs.scan();
    WeakReference<Object> cursor = new WeakReference<>(blobs.scan());
    for (int i = 0; i < 100; i++) {
      assertThat(blobs.scan().next()).isTrue();
      assertThat(requireNonNull(blobs.openInput(1)).read()).isZero();
    }

    await()
        .until(
            () -> {
              System.gc();
              blobs.scan().close();
              return activeTransactions() == 1 && cursor.refersTo(null);
            });

    assertThat(kept.next()).isTrue();
  }

  @Test
  void aThreadThatWaitsForItsOwnCursorIsToldSo() throws Exception {
    fixture.reopen(StoreFixture.impatient());
    Table<Integer, byte[]> blobs = blobs();
    try (Cursor<Integer, byte[]> cursor = blobs.scan()) {
      cursor.next();
      manager.begin();

      assertThatThrownBy(() -> blobs.remove(1)).hasMessageContainingAll("itself", "cursor");
      manager.rollback();
    }
  }

  @Test
  void aThreadThatWaitsForItsOwnSuspendedTransactionIsToldSoAndNoOtherIs() throws Exception {
    fixture.reopen(StoreFixture.impatient());
    Table<Integer, byte[]> blobs = blobs();
    manager.begin();
    blobs.remove(1);
    manager.suspend();

    assertThatThrownBy(() -> blobs.get(1)).hasMessageContainingAll("itself", "suspended");
    assertThat(Task.call(() -> blobs.get(1)).failure())
        .isInstanceOf(LockTimeoutException.class)
        .hasMessageNotContaining("itself");
  }

  private Table<Integer, byte[]> blobs() {
    start();
    return coordinator.session(fixture.store()).table(BLOBS);
  }

  private int activeTransactions() {
    return fixture.store().management().getActiveTransactions().size();
  }
}
