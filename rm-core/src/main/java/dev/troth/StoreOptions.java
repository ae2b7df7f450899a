package dev.troth;

import dev.troth.internal.io.HeapShare;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.table.Kinds;
import dev.troth.spi.AccessMethod;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The settings of an open store. Immutable. None is stored, so each open may use others. */
public final class StoreOptions {
  private static final StoreOptions DEFAULTS = builder().build();

  private final Durability durability;
  private final long cacheBytes;
  private final long checkpointBytes;
  private final long writeSetBytes;
  private final Duration lockTimeout;
  private final int lockEscalation;
  private final boolean readOnly;
  private final boolean create;
  private final @Nullable Path archiveDirectory;
  private final Duration warnAfter;
  private final List<Operation<?, ?>> operations;
  private final List<AccessMethod> accessMethods;

  private StoreOptions(Builder builder) {
    durability = builder.durability;
    cacheBytes = builder.cacheBytes;
    checkpointBytes = builder.checkpointBytes;
    lockTimeout = builder.lockTimeout;
    lockEscalation = builder.lockEscalation;
    readOnly = builder.readOnly;
    create = builder.create;
    archiveDirectory = builder.archiveDirectory;
    warnAfter = builder.warnAfter;
    writeSetBytes = builder.writeSetBytes;
    operations = builder.operations;
    accessMethods = builder.accessMethods;
  }

  /** Returns the options that an untouched builder gives. */
  public static StoreOptions defaults() {
    return DEFAULTS;
  }

  /** Returns a builder that holds the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a builder that holds these options. */
  public Builder toBuilder() {
    return builder()
        .durability(durability)
        .cacheBytes(cacheBytes)
        .checkpointBytes(checkpointBytes)
        .lockTimeout(lockTimeout)
        .lockEscalation(lockEscalation)
        .readOnly(readOnly)
        .create(create)
        .archiveDirectory(archiveDirectory)
        .warnAfter(warnAfter)
        .writeSetBytes(writeSetBytes)
        .operations(operations)
        .accessMethods(accessMethods);
  }

  /** See {@link Builder#durability}. */
  public Durability durability() {
    return durability;
  }

  /** See {@link Builder#cacheBytes}. */
  public long cacheBytes() {
    return cacheBytes;
  }

  /** See {@link Builder#checkpointBytes}. */
  public long checkpointBytes() {
    return checkpointBytes;
  }

  /** See {@link Builder#writeSetBytes}. */
  public long writeSetBytes() {
    return writeSetBytes;
  }

  /** See {@link Builder#lockTimeout}. */
  public Duration lockTimeout() {
    return lockTimeout;
  }

  /** See {@link Builder#lockEscalation}. */
  public int lockEscalation() {
    return lockEscalation;
  }

  /** See {@link Builder#readOnly}. */
  public boolean readOnly() {
    return readOnly;
  }

  /** See {@link Builder#create}. */
  public boolean create() {
    return create;
  }

  /** See {@link Builder#archiveDirectory}. */
  public Optional<Path> archiveDirectory() {
    return Optional.ofNullable(archiveDirectory);
  }

  /** See {@link Builder#warnAfter}. */
  public Duration warnAfter() {
    return warnAfter;
  }

  /** See {@link Builder#operations}. */
  public List<Operation<?, ?>> operations() {
    return operations;
  }

  /** See {@link Builder#accessMethods}. */
  public List<AccessMethod> accessMethods() {
    return accessMethods;
  }

  /**
   * Compares all but {@link #create}, which says nothing about a store once it is open. Operations
   * and access methods are compared by name.
   */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StoreOptions that && settings().equals(that.settings());
  }

  @Override
  public int hashCode() {
    return settings().hashCode();
  }

  @Override
  public String toString() {
    return settings().toString();
  }

  private Map<String, Object> settings() {
    return new TreeMap<>(
        Map.ofEntries(
            Map.entry("durability", durability),
            Map.entry("cacheBytes", cacheBytes),
            Map.entry("checkpointBytes", checkpointBytes),
            Map.entry("writeSetBytes", writeSetBytes),
            Map.entry("lockTimeout", lockTimeout),
            Map.entry("lockEscalation", lockEscalation),
            Map.entry("readOnly", readOnly),
            Map.entry(
                "archiveDirectory",
                archiveDirectory == null ? "none" : Text.quote(archiveDirectory.toString())),
            Map.entry("warnAfter", warnAfter),
            Map.entry("operations", names(operations, Operation::name)),
            Map.entry("accessMethods", names(accessMethods, AccessMethod::name))));
  }

  private static <T> List<String> names(List<T> plugins, Function<T, String> name) {
    return plugins.stream().map(name).map(Text::quote).sorted().toList();
  }

  /**
   * Collects options, and refuses a bad one at once with {@link InvalidArgumentException}. For one
   * thread at a time.
   */
  public static final class Builder {
    private Durability durability = Durability.FORCED;
    private long cacheBytes = HeapShare.DEFAULT_CACHE_BYTES;
    private long checkpointBytes = 32L << 20;
    private Duration lockTimeout = Duration.ofSeconds(10);
    private int lockEscalation = 10_000;
    private boolean readOnly = false;
    private boolean create = true;
    private @Nullable Path archiveDirectory;
    private Duration warnAfter = Duration.ofMinutes(1);
    private long writeSetBytes = HeapShare.DEFAULT_WRITE_SET_BYTES;
    private List<Operation<?, ?>> operations = List.of();
    private List<AccessMethod> accessMethods = List.of();

    private Builder() {}

    /** Sets what a commit survives. The default is {@link Durability#FORCED}. */
    public Builder durability(Durability durability) {
      this.durability = Require.present(durability, "durability");
      return this;
    }

    /**
     * Sets the heap that cached pages may take: at least 128 KiB, and 64 MiB by default. All stores
     * that have the default size take at most a quarter of the heap together.
     */
    public Builder cacheBytes(long bytes) {
      this.cacheBytes = Require.atLeast(128 << 10, bytes, "cacheBytes");
      return this;
    }

    /**
     * Sets how much log is written between checkpoints: at least 16 KiB, and 32 MiB by default.
     * More means fewer page writes, and a longer recovery after a crash.
     */
    public Builder checkpointBytes(long bytes) {
      this.checkpointBytes = Require.atLeast(16 << 10, bytes, "checkpointBytes");
      return this;
    }

    /**
     * Sets the heap that one transaction's writes may take before they spill to a scratch file in
     * the store's directory: at least 16 KiB, and 16 MiB by default. That file has a cache of half
     * as much. With the default size, writes spill sooner if all transactions together have more
     * than a sixteenth of the heap.
     */
    public Builder writeSetBytes(long bytes) {
      this.writeSetBytes = Require.atLeast(16 << 10, bytes, "writeSetBytes");
      return this;
    }

    /** Sets how long a call waits for a lock: 10 seconds by default. Zero means not at all. */
    public Builder lockTimeout(Duration timeout) {
      if (Require.present(timeout, "lockTimeout").isNegative()) {
        throw new InvalidArgumentException("lockTimeout must be zero or more, but is " + timeout);
      }
      this.lockTimeout = timeout;
      return this;
    }

    /**
     * Sets the number of locks in one table past which a transaction locks the whole table instead,
     * as soon as it can do so without waiting: at least 1, and 10,000 by default. At ten times as
     * many, or 100,000 if that is more, it waits for the table.
     */
    public Builder lockEscalation(int locks) {
      this.lockEscalation = (int) Require.atLeast(1, locks, "lockEscalation");
      return this;
    }

    /**
     * Sets whether the store is only read; false by default. A read-only open creates and changes
     * no file, and several processes may have one at once, but not beside a writer.
     */
    public Builder readOnly(boolean readOnly) {
      this.readOnly = readOnly;
      return this;
    }

    /** Sets whether a missing store is created; true by default. */
    public Builder create(boolean create) {
      this.create = create;
      return this;
    }

    /**
     * Sets a directory to which the log is copied, about a minute after it is written at the
     * latest, so that a backup can be {@linkplain Restore rolled forward}. By default, or with
     * null, there is none. While copying fails, the log is kept and grows. Nothing is ever deleted
     * from the archive but a shorter copy of the same file. A copy of a store needs an archive of
     * its own: it is not opened with one that is ahead of it or holds another log.
     */
    public Builder archiveDirectory(@Nullable Path directory) {
      this.archiveDirectory = directory == null ? null : directory.toAbsolutePath().normalize();
      return this;
    }

    /**
     * Sets after how long a transaction in doubt, or an open snapshot, is warned of in the log: one
     * minute by default. The warning is repeated each time that its age has doubled.
     */
    public Builder warnAfter(Duration age) {
      if (Require.present(age, "warnAfter").isNegative() || age.isZero()) {
        throw new InvalidArgumentException("warnAfter must be positive, but is " + age);
      }
      this.warnAfter = age;
      return this;
    }

    /**
     * Sets the operations that the store has beside those that it finds as services, through
     * Troth's class loader and the opening thread's. One that is given here hides a service of its
     * name.
     */
    public Builder operations(Collection<? extends Operation<?, ?>> operations) {
      this.operations = distinct(operations, Operation::name, "operations");
      return this;
    }

    /**
     * Sets the kinds of table that the store has beside the built-in ones, like {@link
     * #operations}.
     */
    public Builder accessMethods(Collection<? extends AccessMethod> kinds) {
      List<AccessMethod> given = distinct(kinds, AccessMethod::name, "accessMethods");
      for (AccessMethod kind : given) {
        if (Kinds.isBuiltIn(kind.name())) {
          throw new InvalidArgumentException(
              "The name "
                  + Text.quote(kind.name())
                  + " belongs to a built-in kind; choose another");
        }
      }
      this.accessMethods = given;
      return this;
    }

    private static <T> List<T> distinct(
        Collection<? extends T> plugins, Function<T, String> naming, String option) {
      Set<String> names = new HashSet<>();
      for (T plugin : Require.present(plugins, option)) {
        String name =
            Require.name(
                naming.apply(Require.present(plugin, "Each of the " + option)),
                "A name in " + option);
        if (!names.add(name)) {
          throw new InvalidArgumentException(
              "Two of the " + option + " have the name " + Text.quote(name));
        }
      }
      return List.copyOf(plugins);
    }

    /** Returns the options as they stand. */
    public StoreOptions build() {
      return new StoreOptions(this);
    }
  }
}
