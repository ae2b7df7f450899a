package dev.troth.internal.table;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import dev.troth.TableDefinition;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.OrphanPages.Claim;
import dev.troth.internal.table.kind.Tree;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/** Copies what is readable of a damaged catalog's tables, and of its system tree. */
public final class TableSalvage {
  private final Catalog from;
  private final BitSet allocated;
  private final Tables to;
  private final Consumer<String> losses;
  private final BitSet reached = new BitSet();

  /** The tables that met damage, each with the way to its copy. */
  private final Map<Claim, Function<TableWriter, TableEditor>> damaged = new LinkedHashMap<>();

  /** The scan of each table that was found, by its name. */
  private final Map<String, SalvageScan> scans = new HashMap<>();

  /** The users' tables, by their scans. */
  private final Map<SalvageScan, TableDefinition> definitions = new HashMap<>();

  private boolean allTablesKnown;

  /** {@code allocated} has the pages that are in use in {@code from}. */
  public TableSalvage(Catalog from, BitSet allocated, Tables to, Consumer<String> losses) {
    this.from = from;
    this.allocated = allocated;
    this.to = to;
    this.losses = losses;
  }

  public void run() {
    List<StoredTable> tables = new ArrayList<>();
    allTablesKnown = findTables(tables);
    copy(from.system(), TableLabel.SYSTEM, Codec.BYTES, Codec.BYTES, TableWriter::system);
    for (StoredTable table : tables) {
      TableDefinition definition = table.definition();
      SalvageScan scan =
          copy(
              from.reader(table),
              TableLabel.of(definition),
              Codec.builtIn(definition.keyCodec()).orElse(Codec.BYTES),
              Codec.builtIn(definition.valueCodec()).orElse(Codec.BYTES),
              writer -> writer.open(definition));
      scans.put(definition.name(), scan);
      definitions.put(scan, definition);
    }
    if (!damaged.isEmpty()) {
      copyOrphans();
    }
  }

  private void copyOrphans() {
    BitSet unreached = unreached();
    OrphanPages.assign(List.copyOf(damaged.keySet()), unreached, allTablesKnown);
    // Then even a count proves nothing: a leaked page may stand in for a lost one of its size.
    boolean leaked = unreached.stream().anyMatch(id -> LeakMark.isAt(from.entries().pages, id));
    Set<String> names = new HashSet<>(scans.keySet());
    damaged.forEach(
        (claim, copy) -> {
          TableDefinition definition = definitions.get(claim.scan);
          to.change(
              false,
              writer -> {
                boolean adopted = !leaked && adopt(claim, copy.apply(writer));
                if (!adopted && definition != null) {
                  UnprovenRecords apart = new UnprovenRecords(definition, names);
                  apart.copy(claim, writer);
                  apart.report(losses);
                }
              });
          claim.scan.report();
        });
  }

  /** Returns whether the list is known to be complete. */
  private boolean findTables(List<StoredTable> tables) {
    TableReader entries = from.entries();
    BiConsumer<byte[], Content> list =
        (name, entry) -> tables.add(StoredTable.decode(name, entry.peek(), entries.pages));
    SalvageScan scan = new SalvageScan(entries, TableLabel.CATALOG, reached, losses);
    scan.run(list);
    if (scan.metDamage()) {
      Claim claim = new Claim(scan, this::isCatalogEntry);
      OrphanPages.assign(List.of(claim), unreached(), true);
      for (int id : claim.pages.stream().toArray()) {
        claim.recordsIn(id).forEach(entry -> scan.adopt(entry.getKey(), entry.getValue(), list));
      }
      reached.or(claim.pages);
    }
    scan.report();
    return scan.isWhole();
  }

  private boolean isCatalogEntry(byte[] name, byte[] entry) {
    TableReader entries = from.entries();
    return SalvageScan.failureOf(() -> StoredTable.decode(name, entry, entries.pages)) == null;
  }

  private SalvageScan copy(
      TableReader table,
      TableLabel label,
      Codec<?> keys,
      Codec<?> values,
      Function<TableWriter, TableEditor> copy) {
    SalvageScan scan = new SalvageScan(table, label, reached, losses);
    to.change(false, writer -> scan.run(copy.apply(writer)::put));
    if (scan.metDamage()) {
      damaged.put(
          new Claim(scan, (key, value) -> decodes(keys, key) && decodes(values, value)), copy);
    } else {
      scan.report();
    }
    return scan;
  }

  /**
   * Pages that contradict each other cannot all be the table's own, and then it returns false and
   * takes none.
   */
  private static boolean adopt(Claim claim, TableEditor copy) {
    BitSet tried = new BitSet();
    boolean agree = true;
    for (int id = claim.pages.nextSetBit(0);
        id >= 0 && agree;
        id = claim.pages.nextSetBit(id + 1)) {
      List<Map.Entry<byte[], byte[]>> records = claim.recordsIn(id);
      agree = hasRoomFor(copy.reader(), records);
      if (agree) {
        records.forEach(record -> copy.put(record.getKey(), Content.of(new byte[0])));
        tried.set(id);
      }
    }
    // The keys alone were a trial, so that no record is counted or reported before all agree.
    boolean takes = agree;
    tried.stream()
        .forEach(
            id -> {
              for (Map.Entry<byte[], byte[]> record : claim.recordsIn(id)) {
                copy.remove(record.getKey());
                if (takes) {
                  claim.scan.adopt(record.getKey(), record.getValue(), copy::put);
                }
              }
            });
    return takes;
  }

  /** The leaves of a tree do not overlap, and no table has a key twice. */
  private static boolean hasRoomFor(TableReader copy, List<Map.Entry<byte[], byte[]>> records) {
    if (copy.method instanceof Tree && !records.isEmpty()) {
      byte[] last = records.get(records.size() - 1).getKey();
      return !copy.scan(new KeySpan(records.get(0).getKey(), KeySpan.successor(last)), false)
          .next();
    }
    return records.stream().allMatch(record -> copy.cell(record.getKey()) == null);
  }

  private BitSet unreached() {
    BitSet unreached = (BitSet) allocated.clone();
    unreached.andNot(reached);
    return unreached;
  }

  private static boolean decodes(Codec<?> codec, byte[] bytes) {
    try {
      codec.decode(bytes.clone());
      return true;
    } catch (InvalidArgumentException e) {
      return false;
    }
  }

  /** Returns whether damage has hidden a key's value, or that it has none. */
  public boolean isLost(String table, byte[] key) {
    SalvageScan scan = scans.get(table);
    if (scan == null ? allTablesKnown : scan.isWhole()) {
      return false;
    }
    return SalvageScan.failureOf(
            () -> {
              TableReader reader = scan == null ? from.reader(table) : scan.table;
              Content value = reader == null ? null : reader.content(key);
              if (value != null) {
                SalvageScan.readAll(value);
              }
            })
        != null;
  }

  /** Returns the number of records in all tables. */
  public static long countRecords(Catalog catalog) {
    return catalog.all().stream().mapToLong(table -> catalog.reader(table).size()).sum();
  }
}
