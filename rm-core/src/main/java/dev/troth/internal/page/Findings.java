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

  /** Runs one step of a check, and notes its failure so that the check can go on. */
  public void attempt(Runnable step) {
    try {
      step.run();
    } catch (StoreDamagedException | StorageException e) {
      add(e);
    }
  }

  public List<String> problems() {
    return List.copyOf(problems);
  }
}
