package dev.troth.internal.txn.writes;

import static java.util.Objects.requireNonNull;

import dev.troth.internal.table.Content;
import dev.troth.internal.table.Patched;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A change to a key, linked to the earlier ones in its write set that it builds on. */
public final class Step implements Link {
  /** The length of a value that is not there. */
  public static final long ABSENT = -1;

  /** What the log gets. */
  final Change change;

  /** What the transaction's own reads see: the change, or the result that a call had. */
  final Change effect;

  final @Nullable Link previous;
  private final long length;
  long address;

  Step(Change change, Change effect, long length, @Nullable Link previous) {
    this.change = change;
    this.effect = effect;
    this.length = length;
    this.previous = previous;
  }

  /** Sets a value, or removes it if it is null. */
  public static Step set(@Nullable Content value) {
    Change change = value == null ? new Change.Remove() : new Change.Put(value);
    return new Step(change, change, value == null ? ABSENT : value.length(), null);
  }

  public static Step add(long delta) {
    Change change = new Change.Add(delta);
    return new Step(change, change, Long.BYTES, null);
  }

  /** Writes a range of a value that has {@code oldLength} bytes, with zeros in any gap. */
  public static Step write(long oldLength, long offset, Content bytes) {
    Change change = new Change.Write(offset, bytes);
    if (offset > oldLength) {
      Patched padded = new Patched(null);
      padded.write(offset - oldLength, bytes);
      change = new Change.Write(oldLength, padded);
    }
    return new Step(change, change, Math.max(oldLength, offset + bytes.length()), null);
  }

  public static Step call(String operation, byte[] argument, @Nullable Content result) {
    Step outcome = set(result);
    return new Step(new Change.Call(operation, argument), outcome.change, outcome.length, null);
  }

  /** Returns the length of the value that it leaves, or {@link #ABSENT}. */
  public long length() {
    return length;
  }

  @Override
  public Step step() {
    return this;
  }

  @Override
  public long address() {
    return address;
  }

  /** Visits the chain that ends here, oldest first. Spilled steps are loaded one at a time. */
  void forEachInChain(Consumer<Step> action) {
    if (previous == null) {
      action.accept(this);
      return;
    }
    Deque<Link> links = new ArrayDeque<>();
    for (Link at = this; at != null; at = at.step().previous) {
      links.addFirst(at);
    }
    links.forEach(link -> action.accept(link.step()));
  }

  /** Returns a step that makes this one's change after {@code earlier}. */
  Step after(@Nullable Step earlier) {
    if (earlier == null || change.replacesValue()) {
      return previous == null ? this : new Step(change, effect, length, null);
    }
    if (change instanceof Change.Add add && earlier.change instanceof Change.Add before) {
      Change sum = new Change.Add(before.delta() + add.delta());
      return new Step(sum, sum, length, earlier.previous);
    }
    return new Step(change, effect, length, earlier);
  }

  /**
   * Returns how many bytes of content it has, and with {@code heapOnly} how many are not spilled.
   */
  long contentBytes(boolean heapOnly) {
    Content content =
        effect instanceof Change.Put put
            ? put.value()
            : effect instanceof Change.Write write ? write.bytes() : null;
    boolean counts = content != null && !(heapOnly && content instanceof ScratchFile.Slice);
    return (counts ? requireNonNull(content).length() : 0)
        + (change instanceof Change.Call call ? call.argument().length : 0);
  }

  @Nullable Step before() {
    return previous == null ? null : previous.step();
  }
}
