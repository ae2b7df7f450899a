package dev.troth.internal.page;

import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import dev.troth.TrothException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The problems that a check has met. */
public final class Findings {
  private static final int LIMIT = 100;

  private final Set<String> problems = new LinkedHashSet<>();

  public void add(TrothException problem) {
    if (problems.size() < LIMIT) {
      problems.add(String.valueOf(problem.getMessage()));
    }
  }

  /** Runs one step of a check, and returns whether it passed. If not, the check can go on. */
  public boolean attempt(Runnable step) {
    try {
      step.run();
      return true;
    } catch (StoreDamagedException | StorageException e) {
      add(e);
      return false;
    }
  }

  public List<String> problems() {
    return List.copyOf(problems);
  }
}
