package dev.troth.internal.table.kind;

import dev.troth.spi.Scan;

/** A scan of keys with no order, which a later scan of the same state can take up again. */
public interface ResumableScan extends Scan {
  /** Returns where it stands: on a record, or past the last. Zero is the start. */
  long place();
}
