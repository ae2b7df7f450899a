package dev.troth.sync;

import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.RecordHash;
import dev.troth.internal.table.kind.Sum;
import java.util.Arrays;

/** A span, with one side's count and fingerprint of it. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record Part(KeySpan span, long count, byte[] fingerprint) {

  /** A sum is hashed before it is shortened, so that all of it counts. */
  static Part of(KeySpan span, Sum sum) {
    return new Part(span, sum.count(), Protocol.shorten(RecordHash.sha256().digest(sum.toBytes())));
  }

  boolean matches(byte[] otherFingerprint) {
    return Arrays.equals(fingerprint, otherFingerprint);
  }
}
