package dev.troth.internal.table;

import dev.troth.CheckReport;
import dev.troth.internal.io.Text;
import dev.troth.internal.page.Findings;
import dev.troth.spi.Inspector;
import dev.troth.spi.Pages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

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
    new Inspection(catalog.entries()).run();
    new Inspection(catalog.system()).run();
    List<StoredTable> tables = new ArrayList<>();
    findings.attempt(() -> tables.addAll(catalog.all()));
    long records = 0;
    for (StoredTable table : tables) {
      records += new Inspection(catalog.reader(table)).run();
    }
    if (findings.problems().isEmpty()) {
      allocated.stream()
          .filter(id -> !reached.get(id))
          .forEach(id -> findings.add(pages.damaged(id, "belongs to no table")));
    }
    return new CheckReport(findings.problems(), tables.size(), records, allocated.cardinality());
  }

  private final class Inspection implements Inspector {
    private final TableReader table;
    private long records;
    private boolean sound = true;

    Inspection(TableReader table) {
      this.table = table;
    }

    /** Returns the number of records that were read. */
    long run() {
      attempt(
          () -> {
            table.method.inspect(pages, table.root, this);
            if (sound && table.size() != records) {
              throw pages.damaged(
                  table.root, "counts " + table.size() + " records but has " + records);
            }
          });
      return records;
    }

    @Override
    public boolean page(long id, Runnable inspection) {
      return attempt(
          () -> {
            if (id < 0 || id >= allocated.length() || !allocated.get((int) id)) {
              throw pages.damaged(id, "is referred to but free");
            }
            if (reached.get((int) id)) {
              throw pages.damaged(id, "is referred to twice");
            }
            reached.set((int) id);
            pages.read(id);
            inspection.run();
          });
    }

    @Override
    public void record(byte[] key, byte[] cell) {
      records++;
      attempt(
          () -> {
            LargeValue large = table.large(cell);
            if (large != null) {
              large.inspect(pages, this);
              large.verifyComplete(pages);
            }
            if (table.hasDigests
                && !Arrays.equals(
                    Digests.hash(table, key, cell), RecordHash.of(key, table.contentOf(cell)))) {
              throw pages.damaged(
                  table.root,
                  "leads to a record whose hash is not its content's: " + Text.hex(key));
            }
            if (!Arrays.equals(cell, table.cell(key))) {
              throw pages.damaged(
                  table.root, "leads to a record that a lookup does not find: " + Text.hex(key));
            }
          });
    }

    private boolean attempt(Runnable step) {
      boolean passed = findings.attempt(step);
      sound &= passed;
      return passed;
    }
  }
}
