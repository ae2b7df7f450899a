package dev.troth.xa.internal.narayana;

import dev.troth.xa.RecoverySource;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.Uninterruptibly;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A resource manager that recovery knows by name, and the attempts on it. Each attempt has a thread
 * of its own, because a call over a connection that was cut silently may never return. Guarded by
 * the recoverer's turn, except for {@link #report}.
 */
final class RegisteredSource {
  private static final int MAX_DOUBLINGS = 20;

  private record Running(Attempt attempt, OwnThread thread) {}

  private final String name;
  private final RecoverySource source;
  private final Attempt.Context context;
  private final long patience;

  /** The attempts whose threads may be alive, oldest first. */
  private final List<Running> running = new ArrayList<>();

  private @Nullable Running newest;

  /** How many attempts in a row have been stuck. */
  private int stuck;

  /** What the last attempt found wrong, so that it is logged once. */
  private Set<String> reported = Set.of();

  RegisteredSource(String name, RecoverySource source, Attempt.Context context, Duration patience) {
    this.name = name;
    this.source = source;
    this.context = context;
    this.patience = patience.toNanos();
  }

  RecoverySource source() {
    return source;
  }

  /** A store is in this process, so its attempts need no thread. */
  boolean isStore() {
    return source instanceof StoreSource;
  }

  /**
   * Begins an attempt, or returns null while one is under way. One that is stuck is left behind,
   * after a wait that doubles each time so that stuck threads stay few.
   */
  @Nullable Attempt begin(Backlog backlog) {
    Attempt attempt = new Attempt(name, backlog, context);
    if (isStore()) {
      run(attempt);
      return attempt;
    }
    Running last = newest;
    if (last == null || !last.thread.isAlive()) {
      stuck = 0;
    } else if (last.attempt.silence() < patience << Math.min(stuck, MAX_DOUBLINGS)) {
      return null;
    } else {
      stuck++;
      Log.warning(Checks.quote(name) + " does not answer, and recovery tries another connection");
    }
    running.removeIf(old -> !old.thread.isAlive());
    Running next = new Running(attempt, new OwnThread("troth-recovery-link", () -> run(attempt)));
    running.add(next);
    newest = next;
    next.thread.start();
    return attempt;
  }

  private void run(Attempt attempt) {
    attempt.run(source);
    if (attempt.isComplete()) {
      report(attempt);
    }
  }

  private void report(Attempt attempt) {
    Set<String> found = new HashSet<>(attempt.failures());
    found.addAll(attempt.contradictions());
    Set<String> before;
    synchronized (this) {
      before = reported;
      reported = found;
    }
    for (String failure : attempt.failures()) {
      if (!before.contains(failure)) {
        Log.warning(failure + ". Recovery will keep trying");
      }
    }
    for (String contradiction : attempt.contradictions()) {
      if (!before.contains(contradiction)) {
        Log.error(contradiction);
      }
    }
  }

  /** Returns whether waiting is of no use: its newest attempt has ended or is stuck. */
  boolean isIdleOrStuck() {
    Running last = newest;
    return last == null || isOverOrStuck(last);
  }

  private boolean isOverOrStuck(Running one) {
    return one.thread.isGoneOrCurrent() || one.attempt.silence() >= patience;
  }

  /** Returns why an attempt may have left a branch waiting, or null if it cannot have. */
  @Nullable String failure(@Nullable Attempt attempt) {
    if (attempt == null || !attempt.isComplete()) {
      return "Cannot reach " + Checks.quote(name) + ": it has not answered";
    }
    return attempt.failures().stream().findFirst().orElse(null);
  }

  /** Waits for the attempts that are not stuck, and interrupts the others. */
  void stop() {
    Uninterruptibly.await(() -> running.stream().allMatch(this::isOverOrStuck));
    running.stream()
        .map(Running::thread)
        .filter(thread -> !thread.isGoneOrCurrent())
        .forEach(Thread::interrupt);
  }
}
