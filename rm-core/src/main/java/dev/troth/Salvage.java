package dev.troth;

import dev.troth.internal.io.Require;
import dev.troth.internal.store.Rescue;
import java.nio.file.Path;

/**
 * Rescues what can still be read of a damaged store. It is the last resort, after a {@link
 * Restore}. Immutable.
 */
public final class Salvage {
  private final Path damaged;

  private Salvage(Path damaged) {
    this.damaged = damaged;
  }

  /** Describes a salvage of the store in a directory, which is never changed. */
  public static Salvage from(Path damaged) {
    return new Salvage(Require.present(damaged, "The store"));
  }

  /** Like {@link #into(Path, StoreOptions)}, with the default options. */
  public SalvageReport into(Path directory) {
    return into(directory, StoreOptions.defaults());
  }

  /**
   * Makes a copy in a directory that is missing or empty. It has the same id, and whatever is
   * readable of the tables, the transactions in doubt and the pending actions. If anything is lost,
   * a transaction may be there in part. Of the options, the cache and the plug-ins count.
   *
   * @throws StoreInUseException if the damaged store is open
   * @throws StoreDamagedException if the data file's header, or both copies of its root, are
   *     damaged
   */
  public SalvageReport into(Path directory, StoreOptions options) {
    return Rescue.run(
        damaged,
        Require.present(directory, "The directory"),
        Require.present(options, "The options"));
  }
}
