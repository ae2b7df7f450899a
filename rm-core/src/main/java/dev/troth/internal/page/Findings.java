package dev.troth.internal.page;

import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import dev.troth.TrothException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The problems that a check has met. */
public final class Findings {
  private static final int LIMIT = 100;

  /** Each cause, with what it has harmed or the empty string. */
  private final Map<String, String> problems = new LinkedHashMap<>();

  /** The causes that were found in the file's copy of a page, which the cache may hide. */
  private final Map<Long, String> inFile = new HashMap<>();

  public void add(TrothException problem) {
    add(String.valueOf(problem.getMessage()), "");
  }

  /** Adds a problem, or says of a known one what it has harmed, unless that was said before. */
  public void add(String cause, String harm) {
    if (problems.size() < LIMIT || problems.containsKey(cause)) {
      problems.merge(cause, harm, (said, later) -> said.isEmpty() ? later : said);
    }
  }

  void addInFile(long page, TrothException problem) {
    if (problems.size() < LIMIT) {
      inFile.put(page, String.valueOf(problem.getMessage()));
      add(problem);
    }
  }

  /** Returns why the file's copy of a page is bad, or null if it is not known to be. */
  public @Nullable String inFile(long page) {
    return inFile.get(page);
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
    return problems.entrySet().stream()
        .map(found -> found.getKey() + (found.getValue().isEmpty() ? "" : ". " + found.getValue()))
        .toList();
  }
}
