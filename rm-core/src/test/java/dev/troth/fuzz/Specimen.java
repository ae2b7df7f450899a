package dev.troth.fuzz;

import dev.troth.Codec;
import dev.troth.Operation;
import dev.troth.Outcome;
import dev.troth.PendingAction;
import dev.troth.Range;
import dev.troth.RecordSpec;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.DiskFile;
import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.store.Engine;
import dev.troth.testing.Tables;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/**
 * The files of a small store with every kind of page and record, and what must be recomputed after
 * a change so that it gets past the checksums. It knows the format from the manual, not the engine.
 */
final class Specimen {
  private static final Operation<byte[], Integer> RESIZE =
      Operation.of(
          "resize",
          Codec.BYTES,
          Codec.INT,
          (value, length) -> Arrays.copyOf(value == null ? new byte[0] : value, length & 0xFF));
  private static final TableSpec<Integer, byte[]> HASHED =
      TableSpec.hash("hashed", Codec.INT, Codec.BYTES);
  private static final RecordSpec<byte[]> NUMBERED = TableSpec.records("numbered", Codec.BYTES);

  static final StoreOptions OPTIONS =
      StoreOptions.builder()
          .cacheBytes(1 << 20)
          .checkpointBytes(1 << 20)
          .lockTimeout(Duration.ZERO)
          .writeSetBytes(16 << 10)
          .operations(List.of(RESIZE))
          .build();

  private static final int BLOCK = 8192;
  private static final int REFERENCE = 12;
  private static final int ROOT_MAP = 26;
  private static final int ROOT_CHECKSUM = 50;
  private static final int SEGMENT_SALT = 56;
  private static final int SEGMENT_HEADER = 84;
  private static final int RECORD_HEADER = 16;

  /** Bytes that a parser reads: a header, a root, a block or a record. */
  record Region(boolean inLog, int offset, int length) {}

  final byte[] data;
  final byte[] log;
  final List<Region> regions = new ArrayList<>();
  private final String logName;

  /** The places of the data file's references, each after those in the block that it refers to. */
  private final List<Integer> references = new ArrayList<>();

  Specimen() throws IOException {
    MemoryDisk disk = new MemoryDisk();
    Engine engine = Engine.open(disk, OPTIONS, () -> new UUID(1, 2));
    Store store = engine.newHandle(engine::abandon);
    fill(store, "old", 26);
    engine.checkpoint();
    fill(store, "new", 4);
    store.close();
    logName = disk.list().stream().filter(name -> name.endsWith(".log")).findAny().orElseThrow();
    data = read(disk, DataFile.NAME);
    log = read(disk, logName);
    survey();
  }

  private static void fill(Store store, String tag, int keys) {
    store.run(
        tx -> {
          for (int i = 0; i < keys; i++) {
            tx.table(Tables.ACCOUNTS).put(i / 5 + "-".repeat(1900) + tag + i, (long) i);
            tx.table(Tables.BLOBS).put(i, Tables.noise(i, i == 5 ? 20_000 : i == 6 ? 5_000 : i));
          }
          for (int i = 0; i < keys; i++) {
            tx.table(HASHED).put(i, Tables.noise(i, 30 * i));
            tx.table(TableSpec.treeWithDigests("digests", Codec.INT, Codec.BYTES))
                .put(i, Tables.noise(i, 30 * i));
            tx.table(NUMBERED).append(Tables.noise(i, 30 * i));
          }
          tx.table(Tables.BLOBS).write(5, 8000, new byte[300]);
          tx.table(HASHED).apply(2, RESIZE, 7);
          tx.table(Tables.ACCOUNTS).add("counter", 1);
          tx.afterCommit(tag, new byte[3]);
          tx.table(Tables.BLOBS).remove(1);
          tx.drop("old");
          tx.table(TableSpec.tree(tag, Codec.INT, Codec.INT)).put(1, 1);
        });
    Transaction tx = store.begin();
    Tables.drain(tx.table(Tables.ACCOUNTS).scan(Range.prefix("z")));
    tx.table(TableSpec.tree("prepared " + tag, Codec.INT, Codec.INT)).put(1, 1);
    tx.prepare(tag, new byte[3]);
    Transaction bulky = store.begin();
    bulky.table(TableSpec.tree("parked " + tag, Codec.INT, Codec.BYTES)).put(1, new byte[17_000]);
    bulky.prepare("parked " + tag, new byte[0]);
    store.pendingActions().stream().skip(1).forEach(PendingAction::discard);
    Tables.prepare(store, "forced " + tag, tag, 1).force(Outcome.COMMIT);
    Tables.prepare(store, "forgotten", tag, 2).force(Outcome.ROLLBACK).forget();
  }

  private void survey() {
    regions.add(new Region(false, 0, 36));
    regions.add(new Region(false, BLOCK, ROOT_CHECKSUM));
    int map = block(BLOCK + ROOT_MAP);
    for (int reference = map;
        block(reference) != 0 || reference < map + 64 * REFERENCE;
        reference += REFERENCE) {
      note(reference);
    }
    note(BLOCK + ROOT_MAP);
    note(BLOCK + ROOT_MAP + REFERENCE);
    regions.add(new Region(true, 0, SEGMENT_HEADER));
    for (int at = SEGMENT_HEADER; at < log.length && Bytes.getU16(log, at) != 0; ) {
      regions.add(new Region(true, at, RECORD_HEADER + Bytes.getU16(log, at + 2)));
      at += regions.get(regions.size() - 1).length;
    }
  }

  private void note(int reference) {
    if (block(reference) != 0) {
      references.add(reference);
      regions.add(new Region(false, block(reference), BLOCK));
    }
  }

  private int block(int reference) {
    return (int) Bytes.getLong(data, reference) * BLOCK;
  }

  /** Makes every checksum of these changed copies right, and puts them on a disk. */
  Disk seal(byte[] newData, byte[] newLog) throws IOException {
    for (int reference : references) {
      long block = Bytes.getLong(newData, reference);
      if (block >= 0 && block < newData.length / BLOCK) {
        Bytes.putInt(
            newData, reference + Long.BYTES, Bytes.checksum(newData, (int) block * BLOCK, BLOCK));
      }
    }
    appendChecksum(newData, 0, 36);
    appendChecksum(newData, BLOCK, ROOT_CHECKSUM);
    System.arraycopy(newData, BLOCK, newData, 2 * BLOCK, BLOCK);
    appendChecksum(newLog, 0, 36);
    appendChecksum(newLog, 0, SEGMENT_HEADER - Integer.BYTES);
    regions.stream()
        .filter(region -> region.inLog && region.offset > 0)
        .forEach(record -> sealRecord(newLog, record.offset));
    MemoryDisk disk = new MemoryDisk();
    disk.open(DataFile.NAME, Disk.Access.CREATE).write(0, newData, 0, newData.length);
    disk.open(logName, Disk.Access.CREATE).write(0, newLog, 0, newLog.length);
    return disk;
  }

  private static void sealRecord(byte[] log, int at) {
    int length = Math.min(Bytes.getU16(log, at + 2), log.length - at - RECORD_HEADER);
    Bytes.putInt(log, at + 8, Bytes.checksum(log, at + RECORD_HEADER, length));
    long position = Bytes.getLong(log, SEGMENT_SALT - Long.BYTES) + at - SEGMENT_HEADER;
    byte[] covered =
        ByteBuffer.allocate(28)
            .putLong(Bytes.getLong(log, SEGMENT_SALT))
            .putLong(position)
            .put(log, at, 12)
            .array();
    Bytes.putInt(log, at + 12, Bytes.checksum(covered, 0, covered.length));
  }

  private static void appendChecksum(byte[] bytes, int offset, int length) {
    Bytes.putInt(bytes, offset + length, Bytes.checksum(bytes, offset, length));
  }

  private static byte[] read(Disk disk, String name) throws IOException {
    DiskFile file = disk.open(name, Disk.Access.READ);
    byte[] bytes = new byte[(int) file.size()];
    file.read(0, bytes, 0, bytes.length);
    return bytes;
  }
}
