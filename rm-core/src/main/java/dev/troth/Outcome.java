package dev.troth;

/** How a prepared transaction ends. */
public enum Outcome {
  /** Its writes take effect. */
  COMMIT,
  /** Its writes are dropped. */
  ROLLBACK
}
