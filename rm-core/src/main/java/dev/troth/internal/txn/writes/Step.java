package dev.troth.internal.txn.writes;

import static java.util.Objects.requireNonNull;

import dev.troth.internal.table.Content;
import dev.troth.internal.table.Extents;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A change to a key, linked to the earlier ones in its write set that it builds on. */
public final class Step implements Link {
  /** The length of a value that is not there. */
  public static final long ABSENT = -1;

  /** A read walks back through fewer range writes than this, once one has passed them. */
  private static final int STEPS_PER_RUN = 8;

  private static final int STEPS_PER_SECTION = 1024;

  /** What the log gets. */
  final Change change;

  /** What the transaction's own reads see: the change, or the result that a call had. */
  final Change effect;

  final @Nullable Link previous;
  private final long length;
  long address;

  /** The range writes that end here, if it is one and they were worth remembering. */
  private @Nullable Run run;

  /**
   * Range writes that follow each other.
   *
   * @param before the step that they build on, which is no range write
   */
  record Run(Extents extents, @Nullable Step before) {}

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
      change = new Change.Write(oldLength, Extents.NONE.with(offset - oldLength, bytes).over(null));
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
    Deque<Link> sections = new ArrayDeque<>();
    long count = 0;
    for (Link at = this; at != null; at = at.step().previous) {
      if (count++ % STEPS_PER_SECTION == 0) {
        sections.addFirst(at);
      }
    }
    Deque<Link> links = new ArrayDeque<>();
    for (Link last : sections) {
      for (Link at = last;
          at != null && links.size() < STEPS_PER_SECTION;
          at = at.step().previous) {
        links.addFirst(at);
      }
      while (!links.isEmpty()) {
        action.accept(links.removeFirst().step());
      }
    }
  }

  /** For a range write: returns it with those that come right before it. */
  Run run() {
    Deque<Change.Write> writes = new ArrayDeque<>();
    Step at = this;
    for (;
        at != null && at.run == null && at.effect instanceof Change.Write write;
        at = at.before()) {
      writes.addFirst(write);
    }
    Run known = at != null && at.run != null ? at.run : new Run(Extents.NONE, at);
    Extents extents = known.extents;
    for (Change.Write write : writes) {
      extents = extents.with(write.offset(), write.bytes());
    }
    Run all = new Run(extents, known.before);
    if (writes.size() >= STEPS_PER_RUN) {
      run = all;
    }
    return all;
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
