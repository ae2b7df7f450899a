package dev.troth.internal.table;

import dev.troth.CheckReport;
import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import dev.troth.internal.io.Text;
import dev.troth.internal.page.Findings;
import dev.troth.internal.table.kind.KeyInspector;
import dev.troth.spi.Pages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Inspects every table of a snapshot, and verifies what must hold for each kind alike. */
final class TableCheck {
  private final Catalog catalog;
  private final Pages pages;
  private final BitSet allocated;
  private final Findings findings;
  private final BitSet reached = new BitSet();

  TableCheck(TableSnapshot snapshot, BitSet allocated, Findings findings) {
    this.catalog = snapshot.catalog();
    this.pages = snapshot.pages();
    this.allocated = allocated;
    this.findings = findings;
  }

  CheckReport run() {
    List<StoredTable> tables = new ArrayList<>();
    new Inspection(catalog.entries(), TableLabel.CATALOG)
        .run((name, entry) -> tables.add(StoredTable.decode(name, entry, pages)));
    new Inspection(catalog.system(), TableLabel.SYSTEM).run((key, cell) -> {});
    long records = 0;
    for (StoredTable table : tables) {
      records +=
          new Inspection(catalog.reader(table), TableLabel.of(table.definition()))
              .run((key, cell) -> {});
    }
    if (findings.problems().isEmpty()) {
      allocated.stream()
          .filter(id -> !reached.get(id) && !LeakMark.isAt(pages, id))
          .forEach(id -> findings.add(pages.damaged(id, "belongs to no table")));
    }
    return new CheckReport(findings.problems(), tables.size(), records, allocated.cardinality());
  }

  private final class Inspection implements KeyInspector {
    private final TableReader table;
    private final TableLabel label;
    private final DamagedParts parts;
    private BiConsumer<byte[], byte[]> visitor = (key, cell) -> {};
    private long records;
    private boolean sound = true;

    /** The key whose large value is being inspected. */
    private byte @Nullable [] valueOf;

    /** The pages under inspection that are damaged in the file, but sound in the cache. */
    private final List<DamagedParts.Part> cached = new ArrayList<>();

    Inspection(TableReader table, TableLabel label) {
      this.table = table;
      this.label = label;
      this.parts = new DamagedParts(table, label);
    }

    /** Shows the visitor each key and cell, and returns their number. */
    long run(BiConsumer<byte[], byte[]> visitor) {
      this.visitor = visitor;
      String cause =
          attempt(
              () -> {
                table.method.inspect(pages, table.root, this);
                if (sound && table.size() != records) {
                  throw pages.damaged(
                      table.root, "counts " + table.size() + " records but has " + records);
                }
              });
      parts.forEach((damage, place) -> findings.add(damage, "It holds part of " + place));
      if (cause != null) {
        findings.add(cause, "It holds part of " + label);
      }
      return records;
    }

    @Override
    public boolean page(long id, Runnable inspection) {
      String cause = attempt(() -> inspect(id, inspection));
      if (cause != null) {
        report(id, cause);
      }
      return cause == null;
    }

    private void inspect(long id, Runnable inspection) {
      if (id < 0 || id >= allocated.length() || !allocated.get((int) id)) {
        throw pages.damaged(id, "is referred to but free");
      }
      if (reached.get((int) id)) {
        throw pages.damaged(id, "is referred to twice");
      }
      reached.set((int) id);
      pages.read(id);
      String inFile = findings.inFile(id);
      DamagedParts.Part part = inFile == null ? null : report(id, inFile);
      if (part != null) {
        cached.add(part);
      }
      try {
        inspection.run();
      } finally {
        cached.remove(part);
      }
    }

    /** Returns null for a page of a large value. */
    private DamagedParts.@Nullable Part report(long page, String cause) {
      if (valueOf == null) {
        return parts.add(page, cause);
      }
      findings.add(cause, "It holds part of the value of " + label.key(valueOf) + " in " + label);
      return null;
    }

    @Override
    public void unreadable(long page, byte[] key) {
      parts.unreadable(page, key);
    }

    @Override
    public void record(byte[] key, byte[] cell) {
      records++;
      parts.passed(key);
      cached.forEach(part -> part.holds(key));
      valueOf = key;
      String cause = attempt(() -> verify(key, cell));
      valueOf = null;
      if (cause != null) {
        findings.add(cause, "It is on the way to " + label.key(key) + " in " + label);
      }
    }

    private void verify(byte[] key, byte[] cell) {
      visitor.accept(key, cell);
      LargeValue large = table.large(cell);
      if (large != null) {
        large.inspect(pages, this);
        large.verifyComplete(pages);
      }
      if (table.hasDigests
          && !Arrays.equals(
              Digests.hash(table, key, cell), RecordHash.of(key, table.contentOf(cell)))) {
        throw pages.damaged(
            table.root, "leads to a record whose hash is not its content's: " + Text.hex(key));
      }
      if (!Arrays.equals(cell, table.cell(key))) {
        throw pages.damaged(
            table.root, "leads to a record that a lookup does not find: " + Text.hex(key));
      }
    }

    /** Returns why a step failed, or null if it passed. */
    private @Nullable String attempt(Runnable step) {
      try {
        step.run();
        return null;
      } catch (StoreDamagedException | StorageException e) {
        sound = false;
        findings.add(e);
        return String.valueOf(e.getMessage());
      }
    }
  }
}
