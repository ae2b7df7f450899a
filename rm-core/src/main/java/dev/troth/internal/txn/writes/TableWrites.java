package dev.troth.internal.txn.writes;

import dev.troth.TableDefinition;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.kind.Sum;
import dev.troth.spi.Scan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What one transaction has done to one table. Clearing is dropping and defining again. */
public final class TableWrites {
  private static final int MOST_CORRECTIONS = 8;

  final String name;
  private final boolean dropsOld;
  private final @Nullable TableDefinition definition;
  private final Scratch scratch;

  /** The last step of each key. One that is here hides a spilled one. */
  private final NavigableMap<byte[], Step> recent = new TreeMap<>(Arrays::compareUnsigned);

  /** The addresses of last steps in the journal. */
  private ScratchFile.@Nullable Index spilled;

  /** For the sums that were last asked for, oldest first. Null before the first. */
  private @Nullable List<Correction> corrections;

  /** Others may add to a counter beside this transaction, unless someone has locked its span. */
  private boolean hasAdds;

  /** A sort of sum over records. */
  public enum Total {
    SIZE,
    DIGEST
  }

  TableWrites(
      String name, boolean dropsOld, @Nullable TableDefinition definition, Scratch scratch) {
    this.name = name;
    this.dropsOld = dropsOld;
    this.definition = definition;
    this.scratch = scratch;
  }

  /** Returns whether the table as it was before these writes is gone. */
  public boolean dropsOld() {
    return dropsOld;
  }

  /** Returns what the table is afterwards, or null if it does not exist. */
  public @Nullable TableDefinition definition() {
    return definition;
  }

  public @Nullable Step get(byte[] key) {
    Step step = recent.get(key);
    byte[] address = step != null || spilled == null ? null : spilled.get(key);
    return address == null ? step : scratch.journal().loadLast(Bytes.getLong(address, 0));
  }

  /** Returns the first written key that a scan would meet, removed or not. */
  public byte @Nullable [] firstKey(KeySpan span, boolean reverse) {
    NavigableMap<byte[], Step> within = span.of(recent);
    Map.Entry<byte[], Step> entry = reverse ? within.lastEntry() : within.firstEntry();
    byte[] first = entry == null ? null : entry.getKey();
    if (spilled == null) {
      return first;
    }
    Scan scan = spilled.scan(span, reverse);
    return spilled.advance(scan) ? KeySpan.earlier(first, scan.key(), reverse) : first;
  }

  /**
   * Returns what these writes add to a sum over a span that is not empty.
   *
   * @param holds says, later too, whether the committed records of the span are still the same
   */
  public Sum correction(
      Total total, KeySpan span, Correction.Measure measure, BooleanSupplier holds) {
    List<Correction> all = corrections == null ? new ArrayList<>() : corrections;
    Correction known = all.stream().filter(old -> old.isFor(total, span)).findAny().orElse(null);
    Correction now =
        known != null && (!hasAdds || known.holds.getAsBoolean())
            ? known.updated(this, measure, holds)
            : Correction.of(this, total, span, measure, holds);
    all.remove(known);
    if (all.size() == MOST_CORRECTIONS) {
      all.remove(0);
    }
    all.add(now);
    corrections = all;
    return now.sum();
  }

  /** Sets a key's last step, or with null forgets that it was written. */
  void set(byte[] key, @Nullable Step step) {
    if (corrections != null) {
      corrections.forEach(correction -> correction.beforeWrite(this, key));
    }
    hasAdds |= step != null && step.change instanceof Change.Add;
    if (step != null) {
      recent.put(key, step);
      return;
    }
    recent.remove(key);
    if (spilled != null) {
      spilled.remove(key);
    }
  }

  /** Visits the keys in order, each with its last step. */
  void forEach(BiConsumer<byte[], Step> action) {
    forEach(recent, KeySpan.ALL, action);
  }

  void forEach(KeySpan span, BiConsumer<byte[], Step> action) {
    forEach(span.of(recent), span, action);
  }

  private void forEach(Map<byte[], Step> onHeap, KeySpan span, BiConsumer<byte[], Step> action) {
    ScratchFile.Index index = spilled;
    if (index == null) {
      onHeap.forEach(action);
      return;
    }
    Scan scan = index.scan(span, false);
    boolean more = index.advance(scan);
    for (Map.Entry<byte[], Step> entry : onHeap.entrySet()) {
      for (;
          more && Arrays.compareUnsigned(scan.key(), entry.getKey()) <= 0;
          more = index.advance(scan)) {
        if (!Arrays.equals(scan.key(), entry.getKey())) {
          action.accept(scan.key(), load(scan.value()));
        }
      }
      action.accept(entry.getKey(), entry.getValue());
    }
    for (; more; more = index.advance(scan)) {
      action.accept(scan.key(), load(scan.value()));
    }
  }

  void spill() {
    if (corrections != null) {
      corrections.removeIf(Correction::holdsManySteps);
    }
    if (recent.isEmpty()) {
      return;
    }
    ScratchFile.Index index = spilled == null ? scratch.file().newIndex() : spilled;
    spilled = index;
    recent.forEach((key, step) -> index.put(key, Bytes.of(scratch.journal().store(step))));
    recent.clear();
  }

  private Step load(byte[] address) {
    return scratch.journal().load(Bytes.getLong(address, 0));
  }
}
