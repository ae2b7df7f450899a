package dev.troth.internal.log;

import org.jspecify.annotations.Nullable;

/**
 * A position in one history of the log. Copies of a store's directory share an id and a timeline,
 * and reach the same positions by other commits. Each segment has its own salt and names the one
 * before it, so equal points have all their past in common.
 *
 * @param salt that of the segment with the last byte before the position, or zero where a timeline
 *     begins
 */
public record LogPoint(long position, long salt) {

  // A record's generated equals would keep this class's loader alive.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LogPoint that && position == that.position && salt == that.salt;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(position ^ salt);
  }
}
