package dev.troth.itests.outages;

/** Where a transaction stands, as its branch in the server sees it, when the outage begins. */
enum Step {
  BEFORE_END("end", When.BEFORE, false),
  BEFORE_PREPARE("prepare", When.BEFORE, false),
  PREPARE_UNANSWERED("prepare", When.REPLY_LOST, false),
  AFTER_PREPARE("prepare", When.AFTER, true),
  BEFORE_COMMIT("commit", When.BEFORE, true),
  COMMIT_UNANSWERED("commit", When.REPLY_LOST, true),
  AFTER_COMMIT("commit", When.AFTER, true),
  /** The server has prepared, and then another resource manager has voted no. */
  BEFORE_ROLLBACK("rollback", When.BEFORE, false);

  enum When {
    BEFORE,
    REPLY_LOST,
    AFTER
  }

  /** The method of the server's {@code XAResource}. */
  final String call;

  final When when;
  final boolean commits;

  Step(String call, When when, boolean commits) {
    this.call = call;
    this.when = when;
    this.commits = commits;
  }

  boolean isInSecondPhase() {
    return call.equals("commit") || call.equals("rollback");
  }
}
