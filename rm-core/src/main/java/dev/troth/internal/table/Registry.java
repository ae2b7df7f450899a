package dev.troth.internal.table;

import dev.troth.NotRegisteredException;
import dev.troth.internal.io.Text;
import java.util.HashMap;
import java.util.Map;

/** Plug-ins of one sort, by name. Immutable. */
public final class Registry<T> {
  private final String sort;
  private final String option;
  private final Map<String, T> entries;

  /** Messages call an entry a {@code sort}, and say that {@code option} registers one. */
  public Registry(String sort, String option, Map<String, T> entries) {
    this.sort = sort;
    this.option = option;
    this.entries = new HashMap<>(entries);
  }

  public T get(String name) {
    T entry = entries.get(name);
    if (entry == null) {
      throw new NotRegisteredException(
          "The store needs the "
              + sort
              + " "
              + Text.quote(name)
              + ", which is not registered. Add it to the option "
              + option
              + ", or provide it as a service");
    }
    return entry;
  }
}
