package dev.troth.internal.log;

import dev.troth.OutcomeUnknownException;
import dev.troth.internal.io.ByteWriter;
import java.util.function.LongConsumer;

/** Puts entries in one order, stores them, and applies them in that order. Thread-safe. */
public interface Log {

  /** Something to store and then apply. Its methods may be called on another appender's thread. */
  interface Entry {
    /** Returns whether it, and so all before it, must be on disk before it is applied. */
    boolean forced();

    /** Writes its content. An entry with none only takes its turn among the others. */
    void writeTo(ByteWriter out);

    /** Takes effect. One entry is applied at a time; {@code position} is where this one ends. */
    void apply(long position);
  }

  /**
   * Returns when the entry is stored and applied. An interrupt does not end the wait.
   *
   * @throws OutcomeUnknownException if the engine failed and the entry may be stored; after any
   *     other exception, or an Error, it is not
   */
  void append(Entry entry);

  /**
   * Runs an action between two entries, with the position there, and fails as {@link #append} does.
   */
  default void pass(boolean forced, LongConsumer action) {
    append(
        new Entry() {
          @Override
          public boolean forced() {
            return forced;
          }

          @Override
          public void writeTo(ByteWriter out) {}

          @Override
          public void apply(long position) {
            action.accept(position);
          }
        });
  }

  /** Appends an entry, and refuses all later ones. */
  void appendLast(Entry entry);

  /** Returns the position up to which entries have been applied. */
  long position();

  /** Returns the point at which an entry ends, while it is being applied or if it was the last. */
  LogPoint at(long position);

  /** Allows the entries before {@code position} to be dropped. */
  void trim(long position);
}
