package dev.troth.internal.lock;

import static java.util.Objects.requireNonNull;

import dev.troth.internal.io.ByTable;
import dev.troth.internal.io.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A transaction, as the locks know it. Guarded by the lock manager's mutex. */
public final class Owner {
  final @Nullable Owner parent;
  final Owner root;
  final int depth;

  /** An ancestor, chosen so that any other is a logarithmic number of steps away. */
  private final Owner jump;

  /** Orders transactions by when their work first began. The youngest loses a deadlock. */
  final long seniority;

  private final String thread = Thread.currentThread().getName();

  final ByTable<Holdings> holdings = new ByTable<>();

  /** The waiting requests of the whole family. */
  final List<Request> familyRequests;

  /** Whether it may ask for no more locks. */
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
    this.familyRequests = new ArrayList<>();
  }

  /** Makes a child. */
  public Owner(Owner parent) {
    this.parent = parent;
    this.root = parent.root;
    this.depth = parent.depth + 1;
    Owner far = parent.jump;
    this.jump = parent.depth - far.depth == far.depth - far.jump.depth ? far.jump : parent;
    this.seniority = parent.seniority;
    this.familyRequests = parent.familyRequests;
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
