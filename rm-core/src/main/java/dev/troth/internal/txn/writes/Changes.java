package dev.troth.internal.txn.writes;

import dev.troth.TableDefinition;

/** All that a transaction does when it commits, as a stream that may be longer than the heap. */
public interface Changes {
  Changes NONE = sink -> {};

  void sendTo(Sink sink);

  /**
   * Takes changes in order. It reads each change's content whole, once and in order, and keeps
   * none.
   */
  interface Sink {
    void drop(String table);

    /** Creates a table unless it exists. The changes that follow are to it. */
    void open(TableDefinition table);

    void change(byte[] key, Change change);

    void action(String handler, byte[] payload);
  }
}
