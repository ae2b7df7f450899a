package dev.troth.internal.table.kind;

import dev.troth.spi.Inspector;

/** An inspector that also learns the keys in a damaged page, if the table lists them elsewhere. */
public interface KeyInspector extends Inspector {
  /** Takes note, in ascending order, of a key whose page has failed its inspection. */
  void unreadable(long page, byte[] key);
}
