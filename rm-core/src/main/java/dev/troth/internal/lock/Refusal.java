package dev.troth.internal.lock;

/**
 * Why a lock was not granted.
 *
 * @param blocker who was in the way, in words
 * @param byOwnThread whether the waiting thread itself was the last to use that blocker
 */
public record Refusal(Reason reason, String blocker, boolean byOwnThread) {

  /** What ended the request. */
  public enum Reason {
    /** The owner was chosen to break a deadlock, and must now be released. */
    DEADLOCK,
    TIMEOUT,
    INTERRUPT,
    /** The owner was sealed or released, or the lock manager has stopped. */
    CANCELLED
  }

  static final Refusal CANCELLED = new Refusal(Reason.CANCELLED, "nobody", false);
}
