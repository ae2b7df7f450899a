package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import dev.troth.internal.io.ByTable;
import dev.troth.internal.io.Text;
import org.jspecify.annotations.Nullable;

/** A transaction, as the locks know it. Guarded by the lock manager's monitor. */
public final class Owner {
  final @Nullable Owner parent;
  final Owner root;
  final int depth;

  /** An ancestor, chosen so that any other is a logarithmic number of steps away. */
  private final Owner jump;

  /** Orders transactions by when their work first began. The youngest loses a deadlock. */
  final long seniority;

  private final String thread = Thread.currentThread().getName();

  /** The id of the thread that last asked for a lock for it, or for one of its children. */
  long lastThread;

  final ByTable<Holdings> holdings = new ByTable<>();

  /** The same holdings as a list, which can be walked when the heap is full. */
  @Nullable Holdings lastHoldings;

  /** A ring of the top-level owner and those of its descendants that have holdings. */
  Owner nextRelative = this;

  Owner previousRelative = this;

  /** Its own requests that wait. */
  final Requests waiting = new Requests();

  /** Those, and the waiting requests of its descendants. */
  final Requests waitingWithin = new Requests();

  /** The requests to look at again when it gives up its locks. */
  final Requests watchers = new Requests();

  /** Whether it and its descendants may ask for no more locks. */
  boolean sealed;

  @Nullable String preparedId;
  long preparedAtNanos;

  /** Makes a top-level owner. */
  public Owner(long seniority) {
    this.parent = null;
    this.root = this;
    this.depth = 0;
    this.jump = this;
    this.seniority = seniority;
  }

  /** Makes a child. */
  public Owner(Owner parent) {
    this.parent = parent;
    this.root = parent.root;
    this.depth = parent.depth + 1;
    Owner far = parent.jump;
    this.jump = parent.depth - far.depth == far.depth - far.jump.depth ? far.jump : parent;
    this.seniority = parent.seniority;
  }

  /** Returns whether this is {@code other} or lies below it. */
  boolean isWithin(Owner other) {
    if (root != other.root) {
      return false;
    }
    Owner at = this;
    while (at.depth > other.depth) {
      at = at.jump.depth >= other.depth ? at.jump : requireNonNull(at.parent);
    }
    return at == other;
  }

  boolean isSealed() {
    return sealed || root.sealed;
  }

  void joinRelatives() {
    if (nextRelative == this && root != this) {
      nextRelative = root.nextRelative;
      previousRelative = root;
      nextRelative.previousRelative = this;
      root.nextRelative = this;
    }
  }

  void leaveRelatives() {
    previousRelative.nextRelative = nextRelative;
    nextRelative.previousRelative = previousRelative;
    nextRelative = this;
    previousRelative = this;
  }

  /** Returns whether no owner of its family has holdings, but for itself and its ancestors. */
  boolean hasNoRivalInFamily() {
    for (Owner relative = root.nextRelative; relative != root; relative = relative.nextRelative) {
      if (!isWithin(relative)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public String toString() {
    if (preparedId != null) {
      return "the in-doubt transaction " + Text.quote(preparedId);
    }
    return (depth > 0 ? "a child of transaction " : "transaction ")
        + seniority
        + ", begun on thread "
        + Text.quote(thread);
  }
}
