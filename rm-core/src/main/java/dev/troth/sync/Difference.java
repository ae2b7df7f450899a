package dev.troth.sync;

/** How two stores disagree about a key. */
public enum Difference {
  /** Only this store has it. */
  ONLY_HERE,
  /** Only the peer has it. */
  ONLY_THERE,
  /** Both have it, with different values. */
  DIFFERENT
}
