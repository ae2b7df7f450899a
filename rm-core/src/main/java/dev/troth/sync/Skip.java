package dev.troth.sync;

/** Why a difference was left as it is. */
public enum Skip {
  /** The record changed in this store after it was compared. */
  CHANGED_HERE,
  /** The record changed in the peer's store after it was compared. */
  CHANGED_THERE,
  /** The resolver gave no value, or a value had more than the 16 MiB that a resolver is given. */
  UNRESOLVED
}
