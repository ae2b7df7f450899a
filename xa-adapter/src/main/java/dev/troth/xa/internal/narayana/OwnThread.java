package dev.troth.xa.internal.narayana;

/** A thread of the coordinator. Callbacks run on these, and may close it. */
final class OwnThread extends Thread {
  private final Runnable work;

  OwnThread(String name, Runnable work) {
    super(name);
    this.work = work;
    setDaemon(true);
  }

  static boolean isCurrent() {
    return currentThread() instanceof OwnThread;
  }

  /** Runs work that will be tried again, so nothing that it throws need go further than the log. */
  static void survive(Runnable work) {
    try {
      work.run();
    } catch (Throwable e) {
      Log.warning("The coordinator's work in the background failed, and will be tried again", e);
    }
  }

  @Override
  public void run() {
    try {
      survive(work);
    } catch (Throwable e) {
      // With a full heap even the call to the log can fail.
    }
  }

  /** Returns whether nobody need wait for it: it has ended, or is the one that asks. */
  boolean isGoneOrCurrent() {
    return !isAlive() || equals(currentThread());
  }
}
