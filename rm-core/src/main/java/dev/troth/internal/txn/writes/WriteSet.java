package dev.troth.internal.txn.writes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.troth.TableDefinition;
import dev.troth.internal.io.ByTable;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.Kinds;
import dev.troth.internal.table.kind.NumberedRecords;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The changes of one transaction, without its ancestors'. */
public final class WriteSet implements Changes {
  /** The heap that an entry takes beyond its bytes, roughly. */
  static final int ENTRY_BYTES = 160;

  /** Applying more than this takes long enough that readers should not wait for it. */
  private static final long BULKY_BYTES = 4 << 20;

  /** After-commit actions are kept as a table of this name, which no real one can have. */
  private static final String ACTIONS = "";

  private final Scratch scratch;
  private final ByTable<TableWrites> tables = new ByTable<>();

  private final ByTable<Gaps> gaps = new ByTable<>();
  private long version;

  // These four do not go down when a change is replaced or undone, so they may say too much.
  private long weight;
  private long heapBytes;
  private Set<String> operations = Set.of();
  private Map<String, Long> highestIds = Map.of();

  /** Null while there is no savepoint. */
  private @Nullable UndoLog undo;

  public WriteSet(Scratch scratch) {
    this.scratch = scratch;
  }

  public @Nullable TableWrites table(String name) {
    return tables.get(name);
  }

  /** Returns what the transaction's scans of a table have found, if anything. */
  public @Nullable Gaps gaps(String table) {
    return gaps.get(table);
  }

  /** Like {@link #gaps}, to add to them. */
  public Gaps gapsToChange(String table) {
    Gaps known = gaps.get(table);
    if (known == null) {
      known = new Gaps();
      gaps.set(table, known);
    }
    return known;
  }

  /** Sets the place before which a scan with no order would meet only removed records. */
  public void setFirstPlace(String table, long place) {
    Gaps known = gapsToChange(table);
    if (undo != null) {
      undo.notePlace(known);
    }
    known.setFirstPlace(place);
  }

  /** Keeps what a child's scans have found, while it rolls back and before its locks go. */
  public void keepGapsOf(WriteSet child, ToLongFunction<String> tableVersions) {
    child.gaps.forEach(
        (table, found) -> {
          if (child.tables.get(table) == null) {
            gapsToChange(table).addUnlocked(found, tableVersions.applyAsLong(table));
          }
        });
  }

  /** Returns a number that changes whenever the writes do. */
  public long version() {
    return version;
  }

  public List<String> tableNames() {
    return tables.values().stream()
        .map(writes -> writes.name)
        .filter(name -> !name.equals(ACTIONS))
        .toList();
  }

  public boolean isEmpty() {
    return tables.isEmpty();
  }

  /** Changes a key, and takes over the array. */
  public void add(TableDefinition table, byte[] key, Step step) {
    if (step.change instanceof Change.Call call) {
      addOperation(call.operation());
    }
    if (table.kind().equals(Kinds.RECORDS)) {
      noteId(table.name(), NumberedRecords.id(key));
    }
    // To apply a range write to a table with digests is to hash the whole value.
    boolean rehashes =
        step.change instanceof Change.Write && table.kind().equals(Kinds.TREE_WITH_DIGESTS);
    weight += ENTRY_BYTES + key.length + (rehashes ? step.length() : step.contentBytes(false));
    add(define(table), key, step);
  }

  /** Records an action. Those of a family run in the order of their numbers. */
  public void addAction(long number, String handler, byte[] payload) {
    if (tables.get(ACTIONS) == null) {
      replace(new TableWrites(ACTIONS, false, null, scratch));
    }
    byte[] name = handler.getBytes(UTF_8);
    byte[] key = ByteBuffer.allocate(Long.BYTES + name.length).putLong(number).put(name).array();
    weight += ENTRY_BYTES + key.length + payload.length;
    add(requireNonNull(tables.get(ACTIONS)), key, Step.set(Content.of(payload)));
  }

  /** Makes the table exist, as the caller has verified that it may. */
  public TableWrites define(TableDefinition table) {
    TableWrites writes = tables.get(table.name());
    if (writes == null || writes.definition() == null) {
      writes = new TableWrites(table.name(), writes != null, table, scratch);
      replace(writes);
    }
    return writes;
  }

  public void drop(String table) {
    replace(new TableWrites(table, true, null, scratch));
  }

  /** Adds the changes of a committing child, which gives them up. */
  public void absorb(WriteSet child) {
    long childBytes = child.heapBytes;
    child.release();
    boolean adopted = false;
    for (TableWrites writes : child.tables.values()) {
      TableWrites own = tables.get(writes.name);
      if (own == null || writes.dropsOld()) {
        forgetGaps(writes.name);
        replace(writes);
        adopted = true;
      } else {
        TableDefinition definition = writes.definition();
        TableWrites heir = definition == null ? own : define(definition);
        writes.forEach((key, last) -> last.forEachInChain(step -> add(heir, key, step)));
      }
    }
    weight += child.weight;
    if (!child.operations.isEmpty()) {
      child.operations.forEach(this::addOperation);
    }
    if (!child.highestIds.isEmpty()) {
      child.highestIds.forEach(this::noteId);
    }
    if (!child.gaps.isEmpty()) {
      child.gaps.forEach(this::absorb);
    }
    grow(adopted ? childBytes : 0);
  }

  private void absorb(String table, Gaps found) {
    gapsToChange(table).addAll(found);
    if (found.lockedFirstPlace() != Gaps.UNKNOWN) {
      setFirstPlace(table, found.lockedFirstPlace());
    }
  }

  /** Returns a mark to which {@link #undoTo} can return. */
  public long mark() {
    if (undo == null) {
      undo = new UndoLog(scratch, tables, gaps);
    }
    return undo.size();
  }

  public void undoTo(long mark) {
    UndoLog log = requireNonNull(undo);
    version++;
    while (log.size() > mark) {
      grow(log.undoLast());
    }
    log.restorePlaces();
  }

  public void forgetMarks() {
    undo = null;
  }

  /** Stops counting it among the family's write sets. */
  public void release() {
    scratch.count(-heapBytes);
    heapBytes = 0;
  }

  /** Returns roughly how much heap its changes take unless they are bulky. */
  public long weight() {
    return weight;
  }

  public Manifest manifest() {
    Set<String> kinds = Set.of();
    for (TableWrites writes : tables.values()) {
      TableDefinition table = writes.definition();
      if (table != null && !Kinds.isBuiltIn(table.kind()) && !kinds.contains(table.kind())) {
        kinds = new TreeSet<>(kinds);
        kinds.add(table.kind());
      }
    }
    return new Manifest(weight > BULKY_BYTES || scratch.isInUse(), operations, kinds, highestIds);
  }

  @Override
  public void sendTo(Sink sink) {
    for (TableWrites writes : tables.values()) {
      if (writes.dropsOld()) {
        sink.drop(writes.name);
      }
      TableDefinition table = writes.definition();
      if (table != null) {
        sink.open(table);
        writes.forEach((key, last) -> last.forEachInChain(step -> sink.change(key, step.change)));
      } else if (writes.name.equals(ACTIONS)) {
        writes.forEach(
            (key, step) ->
                sink.action(
                    new String(key, Long.BYTES, key.length - Long.BYTES, UTF_8),
                    ((Change.Put) step.change).value().peek()));
      }
    }
  }

  private void add(TableWrites table, byte[] key, Step step) {
    Step previous = undo == null && step.change.replacesValue() ? null : table.get(key);
    if (undo != null) {
      undo.noteKey(table, key, previous);
    }
    version++;
    Gaps known = step.length() == Step.ABSENT ? null : gaps.get(table.name);
    if (known != null) {
      known.fill(key);
    }
    table.set(key, step.after(previous));
    grow(ENTRY_BYTES + key.length + step.contentBytes(true));
  }

  /** An id is used up even if its record is gone again before the commit. */
  private void noteId(String table, long id) {
    highestIds = highestIds.isEmpty() ? new TreeMap<>() : highestIds;
    highestIds.merge(table, id, Math::max);
  }

  private void addOperation(String name) {
    if (!operations.contains(name)) {
      operations = new TreeSet<>(operations);
      operations.add(name);
    }
  }

  private void replace(TableWrites writes) {
    if (writes.dropsOld()) {
      forgetGaps(writes.name);
    }
    version++;
    TableWrites previous = tables.set(writes.name, writes);
    if (undo != null) {
      undo.noteTable(writes.name, previous);
    }
  }

  private void forgetGaps(String table) {
    Gaps known = gaps.get(table);
    if (known != null) {
      known.clear();
    }
  }

  private void grow(long bytes) {
    heapBytes += bytes;
    scratch.count(bytes);
    if (scratch.wantsSpilled(heapBytes)) {
      tables.values().forEach(TableWrites::spill);
      if (undo != null) {
        undo.spill();
      }
      release();
    }
  }
}
