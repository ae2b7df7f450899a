package dev.troth.sync;

import org.jspecify.annotations.Nullable;

/**
 * A key on which two sides differ, with each one's hash of it, or null where there is no record.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record Mismatch(byte[] key, byte @Nullable [] here, byte @Nullable [] there) {
  Difference difference() {
    return here == null
        ? Difference.ONLY_THERE
        : there == null ? Difference.ONLY_HERE : Difference.DIFFERENT;
  }
}
