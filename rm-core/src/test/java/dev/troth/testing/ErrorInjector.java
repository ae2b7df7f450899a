package dev.troth.testing;

import java.util.concurrent.atomic.LongAdder;

/**
 * Throws an Error inside the product's code, as a full heap or stack would. The places are each
 * method's entry, each allocation and each call into the JDK, in a test that is {@link
 * Instrumented}.
 */
public final class ErrorInjector {
  /** What is thrown. The product may not tell it from any other Error. */
  @SuppressWarnings("StaticAssignmentOfThrowable") // Filling in a stack at each throw is slow.
  public static final Error INJECTED = new OutOfMemoryError("injected");

  /** A loop passes the same place again and again, and the first passes stand for the rest. */
  private static final int PASSES = Seeds.areFixed() ? 2 : 50;

  private static volatile Run armed;
  private static volatile boolean counting;
  private static final LongAdder STEPS = new LongAdder();

  private ErrorInjector() {}

  /** One run of a scenario, which strikes at one place. */
  public static final class Run {
    private final int target;
    private final boolean persists;
    private final int[] passes = new int[1 << 16];
    private Thread thread;
    private int passed;
    private Throwable place;

    private Run(int target, boolean persists) {
      this.target = target;
      this.persists = persists;
    }

    /** Runs work on this thread with the Error armed, and returns what it threw, or null. */
    public Throwable during(Task.Action work) {
      thread = Thread.currentThread();
      armed = this;
      try {
        work.run();
        return null;
      } catch (Exception | Error e) {
        return e;
      } finally {
        armed = null;
      }
    }

    public boolean hasStruck() {
      return place != null;
    }

    private void pass(int site) {
      if (place == null && ++passes[site] <= PASSES && passed++ == target) {
        place = new Throwable("The Error struck here" + (persists ? ", and from then on" : ""));
        throw INJECTED;
      }
      if (place != null && persists) {
        throw INJECTED;
      }
    }
  }

  /** Sets things up, calls {@link Run#during} once, and checks what is left. */
  public interface Scenario {
    void run(Run run) throws Exception;
  }

  /**
   * Runs a scenario once for each place that it passes, and returns how many there were.
   *
   * @param persists whether every later place on that thread throws too
   */
  public static int atEachPlace(boolean persists, Scenario scenario) {
    return atEachPlace(persists, 1, scenario);
  }

  /** For a slow scenario, of whose places the build tries one in so many, and the soak all. */
  public static int atEachPlace(boolean persists, int stride, Scenario scenario) {
    // An Error in a class's initializer would spoil the class for all later runs.
    attempt(new Run(-1, false), scenario);
    int places = 0;
    while (attempt(new Run(places, persists), scenario)) {
      places += Seeds.areFixed() ? stride : 1;
    }
    return places;
  }

  private static boolean attempt(Run run, Scenario scenario) {
    try {
      scenario.run(run);
      return run.hasStruck();
    } catch (Exception | Error e) {
      AssertionError failure = new AssertionError("At place " + run.target + ": " + e, e);
      if (run.hasStruck()) {
        failure.addSuppressed(run.place);
      }
      throw failure;
    }
  }

  /** Returns how many places all threads passed during the work: its cost, without a clock. */
  public static long steps(Runnable work) {
    STEPS.reset();
    counting = true;
    try {
      work.run();
    } finally {
      counting = false;
    }
    return STEPS.sum();
  }

  /** Is called by the instrumented code. */
  public static void pass(int site) {
    if (counting) {
      STEPS.increment();
    }
    Run run = armed;
    if (run != null && run.thread == Thread.currentThread()) {
      run.pass(site);
    }
  }
}
