package dev.troth.sync;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.internal.table.Content;
import dev.troth.internal.table.RecordHash;
import java.util.Arrays;

/** The numbers on which both sides agree. The manual describes the messages. */
final class Protocol {
  static final byte[] MAGIC = "TROTHSYN".getBytes(UTF_8);
  static final int VERSION = 1;

  // The purposes of a greeting.
  static final int RUN = 0;
  static final int DESCRIBE = 1;

  // Requests.
  static final int END = 0;
  static final int COMPARE = 1;
  static final int FETCH = 2;
  static final int APPLY = 3;

  /** Into how many parts each side cuts a range that differs. */
  static final int FANOUT = 8;

  /** A range is listed record by record once either side has no more than this in it. */
  static final int SMALL = 16;

  /** How much of a hash travels. */
  static final int HASH_BYTES = 16;

  private Protocol() {}

  static byte[] shorten(byte[] hash) {
    return Arrays.copyOf(hash, HASH_BYTES);
  }

  static byte[] hash(byte[] key, byte[] value) {
    return shorten(RecordHash.of(key, Content.of(value)));
  }
}
