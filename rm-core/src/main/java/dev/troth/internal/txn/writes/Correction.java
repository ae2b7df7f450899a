package dev.troth.internal.txn.writes;

import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.kind.Sum;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;

/**
 * What one transaction's writes to a span of a table add to a sum over its records. It is kept from
 * one call to the next, so that each call visits only the keys that were written in between.
 */
public final class Correction {
  /** Says what a key's last step adds, beside having no step at all. */
  public interface Measure {
    Sum of(byte[] key, Step last);
  }

  private final TableWrites.Total total;
  private final KeySpan span;
  private final Sum sum;

  /** Whether the committed records of the span are still those that it was worked out against. */
  final BooleanSupplier holds;

  /** The keys that were written since, each with the last step that the sum has counted, if any. */
  private final Map<byte[], Optional<Step>> outdated = new TreeMap<>(Arrays::compareUnsigned);

  private Correction(TableWrites.Total total, KeySpan span, Sum sum, BooleanSupplier holds) {
    this.total = total;
    this.span = span;
    this.sum = sum;
    this.holds = holds;
  }

  static Correction of(
      TableWrites writes,
      TableWrites.Total total,
      KeySpan span,
      Measure measure,
      BooleanSupplier holds) {
    Sum sum = new Sum();
    writes.forEach(span, (key, last) -> sum.add(1, measure.of(key, last)));
    return new Correction(total, span, sum, holds);
  }

  boolean isFor(TableWrites.Total wanted, KeySpan other) {
    return total == wanted && span.encloses(other) && other.encloses(span);
  }

  /** Returns whether it keeps more steps on the heap than a spill can overlook. */
  boolean holdsManySteps() {
    return outdated.size() > 16;
  }

  void beforeWrite(TableWrites writes, byte[] key) {
    if (span.contains(key) && !outdated.containsKey(key)) {
      outdated.put(key, Optional.ofNullable(writes.get(key)));
    }
  }

  /** Returns one that has the writes so far, and leaves this one as it is. */
  Correction updated(TableWrites writes, Measure measure, BooleanSupplier holds) {
    Sum now = new Sum().add(1, sum);
    outdated.forEach(
        (key, counted) -> {
          counted.ifPresent(step -> now.add(-1, measure.of(key, step)));
          Step last = writes.get(key);
          if (last != null) {
            now.add(1, measure.of(key, last));
          }
        });
    return new Correction(total, span, now, holds);
  }

  Sum sum() {
    return sum;
  }
}
