package dev.troth.internal.lock;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the holder of a lock may do. A set of modes is a bit mask, and the bits are stored. */
public enum LockMode {
  /** Reads parts of the table. */
  INTENT_SHARED(1),
  /** Writes parts of the table. */
  INTENT_EXCLUSIVE(2),
  SHARED(4),
  /** Reads, and is the only one who may go on to write. */
  UPDATE(8),
  EXCLUSIVE(16),
  /** Adds to a counter, without seeing it. */
  ADD(32);

  /** The bits of all modes. */
  public static final int ALL = 63;

  private static final LockMode[] BY_NUMBER = values();
  static final int COUNT = BY_NUMBER.length;

  public final int bit;

  LockMode(int bit) {
    this.bit = bit;
  }

  /** For loops that must not allocate. */
  static LockMode number(int number) {
    return BY_NUMBER[number];
  }

  /** Returns the one of these modes that says most, or null if they are only intents. */
  public static @Nullable LockMode strongest(int modes) {
    return Stream.of(EXCLUSIVE, ADD, UPDATE, SHARED)
        .filter(mode -> (modes & mode.bit) != 0)
        .findFirst()
        .orElse(null);
  }

  /** Returns whether this mode must wait for another owner's modes. */
  boolean conflictsWith(int modes) {
    int excluded =
        switch (this) {
          case INTENT_SHARED -> EXCLUSIVE.bit;
          case INTENT_EXCLUSIVE -> SHARED.bit | UPDATE.bit | EXCLUSIVE.bit;
          case SHARED -> INTENT_EXCLUSIVE.bit | EXCLUSIVE.bit | ADD.bit;
          case UPDATE -> INTENT_EXCLUSIVE.bit | UPDATE.bit | EXCLUSIVE.bit | ADD.bit;
          case EXCLUSIVE -> ALL;
          case ADD -> ALL & ~ADD.bit;
        };
    return (modes & excluded) != 0;
  }

  /** Returns whether an owner of these modes already has all that this one gives. */
  boolean isImpliedBy(int modes) {
    int stronger =
        switch (this) {
          case INTENT_SHARED -> ALL;
          case SHARED -> UPDATE.bit | EXCLUSIVE.bit;
          case INTENT_EXCLUSIVE, UPDATE, EXCLUSIVE, ADD -> EXCLUSIVE.bit;
        };
    return (modes & (bit | stronger)) != 0;
  }

  /** Returns the mode that the table needs before a part of it is locked in this one. */
  LockMode intent() {
    return this == SHARED ? INTENT_SHARED : INTENT_EXCLUSIVE;
  }
}
