package dev.troth.internal.txn.writes;

import static java.util.Objects.requireNonNull;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.ByTable;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Bytes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How to take back each change of a write set since its first savepoint. */
final class UndoLog {
  /** A key's last step before a change, or null if it had none. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record KeyUndo(long position, TableWrites table, byte[] key, @Nullable Link previous) {}

  /** A table's writes before they were replaced, or null if it had none. */
  private record TableUndo(long position, String name, @Nullable TableWrites previous) {}

  /** A scan's first place before it was set, when the log had so many entries. */
  private record PlaceUndo(long size, Gaps gaps, long previous) {}

  private final Deque<PlaceUndo> firstPlaces = new ArrayDeque<>();
  private final Scratch scratch;
  private final ByTable<TableWrites> tables;
  private final ByTable<Gaps> gaps;
  private final Deque<TableUndo> replaced = new ArrayDeque<>();
  private final Deque<KeyUndo> recent = new ArrayDeque<>();

  /** The older key entries by position, which name their table by its place in the list. */
  private ScratchFile.@Nullable Index spilled;

  private final List<TableWrites> named = new ArrayList<>();
  private final IdentityHashMap<TableWrites, Integer> places = new IdentityHashMap<>();
  private long size;

  UndoLog(Scratch scratch, ByTable<TableWrites> tables, ByTable<Gaps> gaps) {
    this.gaps = gaps;
    this.scratch = scratch;
    this.tables = tables;
  }

  long size() {
    return size;
  }

  void noteKey(TableWrites table, byte[] key, @Nullable Step previous) {
    recent.add(new KeyUndo(size, table, key, previous));
    size++;
  }

  void noteTable(String name, @Nullable TableWrites previous) {
    replaced.add(new TableUndo(size, name, previous));
    size++;
  }

  void notePlace(Gaps known) {
    PlaceUndo last = firstPlaces.peekLast();
    if (last == null || last.size != size || last.gaps != known) {
      firstPlaces.add(new PlaceUndo(size, known, known.lockedFirstPlace()));
    }
  }

  /** Takes back the places that were found after the changes that are now undone. */
  void restorePlaces() {
    while (!firstPlaces.isEmpty() && firstPlaces.getLast().size > size) {
      PlaceUndo undo = firstPlaces.removeLast();
      undo.gaps.setFirstPlace(undo.previous);
    }
  }

  /** Takes back the newest change, and returns the heap that this has taken. */
  long undoLast() {
    size--;
    if (!replaced.isEmpty() && replaced.getLast().position == size) {
      TableUndo undo = replaced.removeLast();
      tables.set(undo.name, undo.previous);
      Gaps known = gaps.get(undo.name);
      if (known != null) {
        known.clear();
      }
      return 0;
    }
    KeyUndo undo = recent.isEmpty() ? load(size) : recent.removeLast();
    Gaps known = gaps.get(undo.table.name);
    if (known != null) {
      known.fill(undo.key);
      known.forgetUnlockedPlace();
    }
    undo.table.set(undo.key, undo.previous == null ? null : undo.previous.step());
    return undo.previous instanceof Step || undo.previous == null
        ? 0
        : WriteSet.ENTRY_BYTES + undo.key.length;
  }

  void spill() {
    for (TableUndo undo : replaced) {
      if (undo.previous != null) {
        undo.previous.spill();
      }
    }
    ScratchFile.Index index = spilled == null ? scratch.file().newIndex() : spilled;
    spilled = index;
    for (KeyUndo undo : recent) {
      index.put(
          Bytes.of(undo.position),
          ByteWriter.toArray(
              out -> {
                out.writeNumber(placeOf(undo.table));
                out.writeBytes(undo.key);
                out.writeNumber(scratch.journal().store(undo.previous));
              }));
    }
    recent.clear();
  }

  private KeyUndo load(long position) {
    byte[] bytes = requireNonNull(requireNonNull(spilled).remove(Bytes.of(position)));
    ByteReader in = ByteReader.of(bytes, StoreDamagedException::new);
    return new KeyUndo(
        position,
        named.get((int) in.readNumber()),
        in.readBytes(),
        scratch.journal().link(in.readNumber()));
  }

  private int placeOf(TableWrites table) {
    return places.computeIfAbsent(
        table,
        unused -> {
          named.add(table);
          return named.size() - 1;
        });
  }
}
