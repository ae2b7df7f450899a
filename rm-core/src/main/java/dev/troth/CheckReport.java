package dev.troth;

import java.util.List;

/** What {@link Store#check} found. Immutable. */
public interface CheckReport {

  /** Returns whether nothing is wrong. */
  default boolean isSound() {
    return problems().isEmpty();
  }

  /** Describes what is wrong, naming file and page: the first 100 problems at most. */
  List<String> problems();

  /** Returns the number of tables that were found. */
  long tables();

  /** Returns the number of records that were read in them. */
  long records();

  /** Returns the number of pages that the tables and their catalog use. */
  long pages();
}
