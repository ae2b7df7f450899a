package dev.troth.internal.table;

import dev.troth.internal.io.Mutex;
import dev.troth.internal.io.Threads;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets in many readers or one writer. A waiting writer stops new readers, so it cannot starve.
 *
 * <p>As with a {@link Mutex}, leaving is an assignment, so that no Error can leave it held. Each
 * reader takes a slot for that, and one that meets a writer takes its turn among the writers.
 */
final class Latch {
  private static final int SLOTS = 32;
  private static final int SPINS = 200;

  private static final AtomicReferenceFieldUpdater<Slot, @Nullable Thread> READER =
      AtomicReferenceFieldUpdater.newUpdater(Slot.class, Thread.class, "reader");

  private final Slot[] slots = new Slot[SLOTS];
  private final Mutex turns = new Mutex();

  /** The writer that is inside, or waits for the readers to leave. */
  private volatile @Nullable Thread writer;

  private static final class Slot {
    volatile @Nullable Thread reader;
  }

  Latch() {
    Arrays.setAll(slots, unused -> new Slot());
  }

  /** Runs a reader, which must not come here again. */
  <T extends @Nullable Object> T shared(Supplier<T> reader) {
    Thread self = Thread.currentThread();
    Slot slot = freeSlot(self);
    try {
      if (writer == null && READER.compareAndSet(slot, null, self) && writer == null) {
        return reader.get();
      }
    } finally {
      if (slot.reader == self) {
        slot.reader = null;
        Thread waiting = writer;
        if (waiting != null) {
          LockSupport.unpark(waiting);
        }
      }
    }
    return turns.call(reader);
  }

  void exclusive(Runnable action) {
    turns.run(
        () -> {
          try {
            writer = Thread.currentThread();
            for (Slot slot : slots) {
              if (slot.reader != null) {
                awaitFree(slot);
              }
            }
            action.run();
          } finally {
            writer = null;
          }
        });
  }

  private Slot freeSlot(Thread self) {
    int first = (int) (self.getId() % SLOTS);
    for (int i = 0; i < SLOTS; i++) {
      Slot slot = slots[(first + i) % SLOTS];
      if (slot.reader == null) {
        return slot;
      }
    }
    return slots[first];
  }

  private static void awaitFree(Slot slot) {
    for (int i = 0; i < SPINS && slot.reader != null; i++) {
      Thread.onSpinWait();
    }
    Threads.await(() -> slot.reader == null);
  }
}
