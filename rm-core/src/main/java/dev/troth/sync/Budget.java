package dev.troth.sync;

import dev.troth.internal.io.KeySpan;

/**
 * The room in one message, which bounds what its reader must hold. Each item costs the length of
 * its keys, and a fixed amount for the rest.
 */
final class Budget {
  private static final int ITEM = 32;

  /** A writer begins no further query, answer, record or key past this. */
  private static final int TARGET = 1 << 20;

  /** What was begun may go this far. */
  private static final int LIMIT = TARGET + (1 << 16);

  private int spent;

  boolean hasRoom() {
    return spent < TARGET;
  }

  void spend(byte[] key) {
    spent += ITEM + key.length;
  }

  void spend(KeySpan span) {
    byte[] to = span.to();
    spent += ITEM + span.from().length + (to == null ? 0 : to.length);
  }

  /** Reads a key, and refuses it if the message has no room for it. */
  byte[] readKey(Wire wire) {
    byte[] key = wire.readKey();
    spend(key);
    verify(wire);
    return key;
  }

  void verify(Wire wire) {
    if (spent > LIMIT) {
      throw wire.nonsense("a message past the limit of " + LIMIT + " bytes");
    }
  }
}
