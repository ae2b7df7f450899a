package dev.troth.itests.support;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.awaitility.core.ConditionFactory;

/** Waiting that notices a change quickly, and gives a busy machine all the time that it needs. */
public final class Waiting {
  private Waiting() {}

  public static ConditionFactory patiently() {
    return await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(25))
        .atMost(Duration.ofMinutes(2));
  }

  public static void until(Callable<Boolean> condition) {
    patiently().until(condition);
  }
}
