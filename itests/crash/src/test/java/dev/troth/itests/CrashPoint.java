package dev.troth.itests;

/** Where a process dies in a two-phase commit over two resources, and what it leaves behind. */
enum CrashPoint {
  BEFORE_PREPARE("prepare", 0, false, false),
  BETWEEN_PREPARES("prepare", 1, true, false),
  AFTER_LAST_PREPARE("prepare", 2, true, true),
  AFTER_DECISION("commit", 0, true, true),
  BETWEEN_COMMITS("commit", 1, false, true),
  AFTER_LAST_COMMIT("commit", 2, false, false);

  /** The call during which the process halts, once so many real resources have had it. */
  final String call;

  final int resourcesBefore;
  final boolean firstInDoubt;
  final boolean secondInDoubt;

  CrashPoint(String call, int resourcesBefore, boolean firstInDoubt, boolean secondInDoubt) {
    this.call = call;
    this.resourcesBefore = resourcesBefore;
    this.firstInDoubt = firstInDoubt;
    this.secondInDoubt = secondInDoubt;
  }

  boolean isDecided() {
    return call.equals("commit");
  }
}
