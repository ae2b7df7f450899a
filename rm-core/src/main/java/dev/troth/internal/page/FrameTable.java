package dev.troth.internal.page;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The current frames by page id. Changed under the pager's lock, and searched without it: a search
 * that races with a change may miss, and is then repeated under the lock.
 */
final class FrameTable {
  private volatile AtomicReferenceArray<@Nullable Frame> buckets = new AtomicReferenceArray<>(64);
  private int size;

  /**
   * For each bucket, the content last given to one of its frames, while that is cached. A reader
   * only compares it with its frame's content, so races on it are harmless.
   */
  private byte[] @Nullable [] guesses = new byte[64][];

  @Nullable Frame find(long id) {
    AtomicReferenceArray<@Nullable Frame> table = buckets;
    Frame frame = table.get(bucket(table, id));
    while (frame != null && frame.id != id) {
      frame = frame.nextInBucket;
    }
    return frame;
  }

  byte @Nullable [] guess(long id) {
    byte[] @Nullable [] all = guesses;
    return all[(int) id & (all.length - 1)];
  }

  void setGuess(long id, byte @Nullable [] data) {
    guesses[(int) id & (guesses.length - 1)] = data;
  }

  void add(Frame frame) {
    if (++size > buckets.length() / 2) {
      grow();
    }
    frame.current = true;
    link(buckets, frame);
  }

  void remove(Frame frame) {
    size--;
    frame.current = false;
    int bucket = bucket(buckets, frame.id);
    Frame before = null;
    for (Frame at = buckets.get(bucket); at != frame; at = before.nextInBucket) {
      before = requireNonNull(at);
    }
    if (before == null) {
      buckets.set(bucket, frame.nextInBucket);
    } else {
      before.nextInBucket = frame.nextInBucket;
    }
    frame.nextInBucket = null;
  }

  private void grow() {
    AtomicReferenceArray<@Nullable Frame> larger = new AtomicReferenceArray<>(2 * buckets.length());
    guesses = new byte[larger.length()][];
    for (int i = 0; i < buckets.length(); i++) {
      for (Frame frame = buckets.get(i); frame != null; ) {
        Frame next = frame.nextInBucket;
        link(larger, frame);
        setGuess(frame.id, frame.data);
        frame = next;
      }
    }
    buckets = larger;
  }

  private static void link(AtomicReferenceArray<@Nullable Frame> table, Frame frame) {
    int bucket = bucket(table, frame.id);
    frame.nextInBucket = table.get(bucket);
    table.set(bucket, frame);
  }

  /** Ids are dense, so their low bits spread them well. */
  private static int bucket(AtomicReferenceArray<@Nullable Frame> table, long id) {
    return (int) id & (table.length() - 1);
  }
}
