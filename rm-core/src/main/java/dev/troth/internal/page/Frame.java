package dev.troth.internal.page;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One version of one page. Guarded by the pager's lock, except where a field says otherwise.
 *
 * <p>A frame is needed while it is current, retained or captured. Only a frame that is nothing but
 * current may change, so whoever else has its array reads without a lock. Arrays are never reused.
 */
final class Frame {
  final long id;

  /** Snapshots of this epoch and later see this version, up to {@link #died}. */
  final long born;

  /** The content, or null if it is only in the file. */
  volatile byte @Nullable [] data;

  /** Where the file holds the content, or none if it is dirty. */
  BlockRef ref;

  /** Whether this is the page's newest version, and in the frame table. */
  boolean current;

  /** Whether a snapshot keeps this version after it was replaced. */
  boolean retained;

  /** Whether the running checkpoint has yet to store this version. */
  boolean captured;

  /** The epoch in which it was replaced. */
  long died = Long.MAX_VALUE;

  /** The epoch in which the writer may change it without asking again. The writer's alone. */
  long writableIn = -1;

  /** Gives a second chance against eviction. Races on it are harmless. */
  boolean used;

  /** The test of its layout that its content has passed. Races on it are harmless. */
  @Nullable Predicate<byte[]> vettedBy;

  volatile @Nullable Frame nextInBucket;

  @Nullable FrameQueue queue;
  @Nullable Frame ahead;
  @Nullable Frame behind;

  Frame(long id, long born, BlockRef ref) {
    this.id = id;
    this.born = born;
    this.ref = ref;
  }

  boolean isNeeded() {
    return current || retained || captured;
  }

  boolean isDirty() {
    return ref.isNone();
  }
}
