package dev.troth.internal.txn.writes;

import dev.troth.internal.table.Content;
import dev.troth.internal.table.Patched;
import dev.troth.internal.table.Pinned;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** What a transaction and its ancestors have done to one key, as its own reads see it. */
public final class Edits {
  /** Oldest first. Only the first can replace the value. */
  private final Deque<Change> effects = new ArrayDeque<>(2);

  /** Adds the steps of a write set that came before those so far. */
  public void prepend(Step last) {
    for (Step at = last; at != null; at = needCommitted() ? at.before() : null) {
      effects.addFirst(at.effect);
    }
  }

  /** Returns whether they build on the committed value. */
  public boolean needCommitted() {
    return effects.isEmpty() || !effects.getFirst().replacesValue();
  }

  /** Returns the value that they leave, or null. It is read under the family's mutex. */
  public @Nullable Content applyTo(@Nullable Pinned committed) {
    Content value = committed == null ? null : committed.content();
    Patched patched = null;
    for (Change effect : effects) {
      if (effect instanceof Change.Write write) {
        patched = patched == null ? new Patched(value) : patched;
        patched.write(write.offset(), write.bytes());
        value = patched;
      } else if (effect instanceof Change.Add add) {
        value = add.to(value);
        patched = null;
      } else {
        value = effect instanceof Change.Put put ? put.value() : null;
      }
    }
    return value;
  }
}
