package dev.troth;

import dev.troth.internal.io.Require;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The settings of an open store. Immutable. None is stored, so each open may use others. */
public final class StoreOptions {
  private static final StoreOptions DEFAULTS = builder().build();

  private final Durability durability;
  private final long cacheBytes;
  private final long checkpointBytes;
  private final Duration lockTimeout;
  private final int lockEscalation;
  private final boolean readOnly;
  private final boolean create;

  private StoreOptions(Builder builder) {
    durability = builder.durability;
    cacheBytes = builder.cacheBytes;
    checkpointBytes = builder.checkpointBytes;
    lockTimeout = builder.lockTimeout;
    lockEscalation = builder.lockEscalation;
    readOnly = builder.readOnly;
    create = builder.create;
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
        .create(create);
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

  /** Compares all but {@link #create}, which says nothing about a store once it is open. */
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
        Map.of(
            "durability", durability,
            "cacheBytes", cacheBytes,
            "checkpointBytes", checkpointBytes,
            "lockTimeout", lockTimeout,
            "lockEscalation", lockEscalation,
            "readOnly", readOnly));
  }

  /**
   * Collects options, and refuses a bad one at once with {@link InvalidArgumentException}. For one
   * thread at a time.
   */
  public static final class Builder {
    private Durability durability = Durability.FORCED;
    private long cacheBytes = 64L << 20;
    private long checkpointBytes = 32L << 20;
    private Duration lockTimeout = Duration.ofSeconds(10);
    private int lockEscalation = 10_000;
    private boolean readOnly = false;
    private boolean create = true;

    private Builder() {}

    /** Sets what a commit survives. The default is {@link Durability#FORCED}. */
    public Builder durability(Durability durability) {
      this.durability = Require.present(durability, "durability");
      return this;
    }

    /** Sets the heap that cached pages may take: at least 128 KiB, and 64 MiB by default. */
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
     * as soon as it can do so without waiting: at least 1, and 10,000 by default.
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

    /** Returns the options as they stand. */
    public StoreOptions build() {
      return new StoreOptions(this);
    }
  }
}
