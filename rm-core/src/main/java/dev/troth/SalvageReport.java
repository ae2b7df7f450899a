package dev.troth;

import java.util.List;

/** What a {@link Salvage} has done. Immutable. */
public interface SalvageReport {
  /** Returns how many records it copied. */
  long records();

  /** Describes what it could not copy: the first 100 losses at most. */
  List<String> losses();
}
