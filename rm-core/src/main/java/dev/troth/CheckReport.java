package dev.troth;

import dev.troth.internal.io.Require;
import java.util.List;

/**
 * What {@link Store#check} found.
 *
 * @param problems what is wrong, naming file and page: the first 100 problems at most
 * @param tables the number of tables that were found
 * @param records the number of records that were read in them
 * @param pages the number of pages that the tables and their catalog use
 */
public record CheckReport(List<String> problems, long tables, long records, long pages) {
  /** Keeps a copy of the problems. */
  public CheckReport {
    problems = List.copyOf(Require.present(problems, "The problems"));
  }

  /** Returns whether nothing is wrong. */
  public boolean isSound() {
    return problems.isEmpty();
  }
}
