package dev.troth.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;

/** Work on a thread of its own, whose waiting a test can observe. */
public final class Task<T> {
  /** At full size a test does twenty times the work, or more. */
  private static final int MINUTES_TO_HANG = System.getProperty("huge") == null ? 4 : 60;

  private final FutureTask<T> future;
  private final Thread thread;

  public interface Action {
    void run() throws Exception;
  }

  private Task(Callable<T> work) {
    future = new FutureTask<>(work);
    thread = new Thread(future, "test-task");
    thread.setDaemon(true);
    thread.start();
  }

  public static <T> Task<T> call(Callable<T> work) {
    return new Task<>(work);
  }

  public static Task<Object> run(Action work) {
    return new Task<>(
        () -> {
          work.run();
          return null;
        });
  }

  /** Runs the work on several threads, giving each its number, and waits for all. */
  public static void inParallel(int threads, java.util.function.IntConsumer work) {
    IntStream.range(0, threads)
        .mapToObj(i -> run(() -> work.accept(i)))
        .toList()
        .forEach(Task::result);
  }

  /** Returns once the work waits for a lock of the store, and fails if it finishes instead. */
  public Task<T> blocked() {
    return waitingIn("WaitQueue");
  }

  /** Returns once the work waits inside the class of this simple name. */
  public Task<T> waitingIn(String className) {
    awaitDoneOrWaitingIn(className);
    assertThat(future).as("work that should wait").isNotDone();
    return this;
  }

  public void awaitDoneOrWaitingIn(String className) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(1))
        .atMost(Duration.ofMinutes(1))
        .until(() -> future.isDone() || isParkedIn(className));
  }

  public boolean isDone() {
    return future.isDone();
  }

  public void interrupt() {
    thread.interrupt();
  }

  public T result() {
    try {
      return future.get(MINUTES_TO_HANG, TimeUnit.MINUTES);
    } catch (ExecutionException e) {
      throw new AssertionError("The task failed", e.getCause());
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError("The task hangs at " + Arrays.toString(thread.getStackTrace()), e);
    }
  }

  /** Returns what the work threw, or null. */
  public Throwable failure() {
    try {
      result();
      return null;
    } catch (AssertionError e) {
      return e.getCause();
    }
  }

  private boolean isParkedIn(String className) {
    StackTraceElement[] stack = thread.getStackTrace();
    return stack.length > 0
        && stack[0].getMethodName().matches("park|sleep.*")
        && Arrays.stream(stack).anyMatch(frame -> frame.getClassName().endsWith("." + className));
  }
}
