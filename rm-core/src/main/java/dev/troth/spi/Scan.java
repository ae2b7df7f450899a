package dev.troth.spi;

/** A walk over records, at first before the first one. For one thread at a time. */
public interface Scan {
  /** Moves to the next record, and returns whether there is one. */
  boolean next();

  /** Returns the present key in a new array. */
  byte[] key();

  /** Returns the present value in a new array. */
  byte[] value();
}
