package dev.troth;

/** What a commit survives once it has returned. Prepares and their outcomes are always forced. */
public enum Durability {
  /** The commit is on disk, and survives a power cut. */
  FORCED,

  /**
   * The commit is with the operating system, and survives a killed process. A power cut may lose
   * the newest soft commits, whole and in order.
   */
  SOFT
}
