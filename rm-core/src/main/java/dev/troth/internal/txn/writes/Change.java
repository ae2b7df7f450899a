package dev.troth.internal.txn.writes;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import dev.troth.internal.table.Content;
import org.jspecify.annotations.Nullable;

/** One thing done to one key. Immutable. */
public sealed interface Change {

  /** Returns whether the value that it leaves is the same whatever came before. */
  default boolean replacesValue() {
    return this instanceof Put || this instanceof Remove;
  }

  record Put(Content value) implements Change {}

  record Remove() implements Change {}

  /** Writes a range that begins at or before the value's end. */
  record Write(long offset, Content bytes) implements Change {}

  /** Runs a registered operation. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Call(String operation, byte[] argument) implements Change {}

  /** Adds to a value of {@code Codec.LONG}, where none counts as zero. */
  record Add(long delta) implements Change {
    public static void requireCounter(long length) {
      if (length >= 0 && length != Long.BYTES) {
        throw new InvalidArgumentException("A counter has 8 bytes, and this value has " + length);
      }
    }

    public Content to(@Nullable Content counter) {
      requireCounter(counter == null ? -1 : counter.length());
      long old = counter == null ? 0 : Codec.LONG.decode(counter.peek());
      return Content.of(Codec.LONG.encode(old + delta));
    }
  }
}
