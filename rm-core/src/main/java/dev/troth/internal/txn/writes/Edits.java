package dev.troth.internal.txn.writes;

import dev.troth.internal.table.Content;
import dev.troth.internal.table.Pinned;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a transaction and its ancestors have done to one key, as its own reads see it. */
public final class Edits {
  /** Each makes a value of the one before. Oldest first, and only the first can ignore it. */
  private final Deque<UnaryOperator<@Nullable Content>> effects = new ArrayDeque<>(2);

  private boolean needCommitted = true;

  /** Adds the steps of a write set that came before those so far. */
  public void prepend(Step last) {
    for (Step at = last; at != null && needCommitted; ) {
      Change effect = at.effect;
      if (effect instanceof Change.Write) {
        Step.Run run = at.run();
        effects.addFirst(run.extents()::over);
        at = run.before();
      } else if (effect instanceof Change.Add add) {
        effects.addFirst(add::to);
        at = at.before();
      } else {
        effects.addFirst(old -> effect instanceof Change.Put put ? put.value() : null);
        needCommitted = false;
      }
    }
  }

  /** Returns whether they build on the committed value. */
  public boolean needCommitted() {
    return needCommitted;
  }

  /** Returns the value that they leave, or null. It is read under the family's mutex. */
  public @Nullable Content applyTo(@Nullable Pinned committed) {
    Content value = committed == null ? null : committed.content();
    for (UnaryOperator<@Nullable Content> effect : effects) {
      value = effect.apply(value);
    }
    return value;
  }
}
