package dev.troth.internal.page;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Frames in the order in which they should leave memory. Guarded by the pager's lock. */
final class FrameQueue {
  private @Nullable Frame first;
  private @Nullable Frame last;

  /** Also read without the lock. */
  private final AtomicInteger size = new AtomicInteger();

  int size() {
    return size.get();
  }

  /** Puts a frame last, taking it out of the queue that it was in. */
  void add(Frame frame) {
    leave(frame);
    frame.queue = this;
    frame.ahead = last;
    if (last == null) {
      first = frame;
    } else {
      last.behind = frame;
    }
    last = frame;
    size.incrementAndGet();
  }

  /** Takes a frame out of its queue, if it is in one. */
  static void leave(Frame frame) {
    FrameQueue queue = frame.queue;
    if (queue == null) {
      return;
    }
    if (frame.ahead == null) {
      queue.first = frame.behind;
    } else {
      frame.ahead.behind = frame.behind;
    }
    if (frame.behind == null) {
      queue.last = frame.ahead;
    } else {
      frame.behind.ahead = frame.ahead;
    }
    frame.queue = null;
    frame.ahead = null;
    frame.behind = null;
    queue.size.decrementAndGet();
  }

  Stream<Frame> frames() {
    return Stream.iterate(first, Objects::nonNull, frame -> frame.behind);
  }

  /** Returns the first frame that was not used since it was last passed over. */
  Frame coldest() {
    for (int passed = 0; passed < size() && requireNonNull(first).used; passed++) {
      first.used = false;
      add(first);
    }
    return requireNonNull(first);
  }
}
