package dev.troth.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.InvalidStateException;
import dev.troth.NotAStoreException;
import dev.troth.NotRegisteredException;
import dev.troth.PendingAction;
import dev.troth.PreparedTransaction;
import dev.troth.Range;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreDamagedException;
import dev.troth.Table;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.TrothException;
import dev.troth.UnsupportedFormatException;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.Disk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.QuietLog;
import dev.troth.testing.Tables;
import java.io.IOException;
import java.util.Arrays;

/**
 * Jazzer's target. Its input is a list of changes to a store's files, each six bytes: a region, a
 * place in it, and two new bytes or one. The store must then report damage or hold together.
 */
public final class StoreFuzzer {
  private static final int CHANGE = 6;
  private static Specimen specimen;

  private StoreFuzzer() {}

  public static void fuzzerInitialize() throws IOException {
    new QuietLog().beforeAll(null);
    specimen = new Specimen();
    assertThat(examine(specimen.seal(specimen.data.clone(), specimen.log.clone())))
        .as("the unchanged store is sound")
        .isTrue();
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    byte[] data = specimen.data.clone();
    byte[] log = specimen.log.clone();
    for (int at = 0; at + CHANGE <= input.length; at += CHANGE) {
      Specimen.Region region = specimen.regions.get((input[at] & 0xFF) % specimen.regions.size());
      int manner = input[at + 1];
      // Headers lie at a region's start and cells at its end, so most changes go near one of them.
      int distance =
          ((manner & 3) == 0 ? Bytes.getU16(input, at + 2) : input[at + 3] & 0x7F)
              % region.length();
      int place = (manner & 12) == 0 ? region.length() - 1 - distance : distance;
      System.arraycopy(
          input,
          at + 4,
          region.inLog() ? log : data,
          region.offset() + place,
          Math.min((manner & 16) == 0 ? 1 : 2, region.length() - place));
    }
    examine(specimen.seal(data, log));
  }

  /** Returns whether the store was sound. */
  private static boolean examine(Disk disk) {
    boolean sound = false;
    try {
      Engine engine = Engine.open(disk, Specimen.OPTIONS);
      try (Store store = engine.newHandle(engine::close);
          Snapshot snapshot = store.snapshot()) {
        sound = store.check().isSound();
        store.forcedOutcomes().forEach(forced -> assertThat(forced.toString()).isNotEmpty());
        store.prepared().forEach(prepared -> assertThat(prepared.age()).isNotNull());
        for (TableDefinition table : snapshot.tables()) {
          read(snapshot.table(TableSpec.raw(table)), !table.kind().equals("hash"), sound);
        }
        // The checker does not decode these, so they may yet turn out to be damaged.
        boolean tablesSound = sound;
        sound = false;
        store.pendingActions().forEach(PendingAction::discard);
        store.prepared().forEach(PreparedTransaction::commit);
        sound = tablesSound;
        snapshot.tables().forEach(table -> store.run(tx -> write(tx.table(TableSpec.raw(table)))));
        assertThat(!sound || store.check().isSound()).as("a sound store stays sound").isTrue();
      }
    } catch (TrothException e) {
      if (sound || !isRefusal(e)) {
        throw e;
      }
    }
    return sound;
  }

  private static void read(ReadableTable<byte[], byte[]> table, boolean ordered, boolean sound) {
    long count = 0;
    byte[] last = null;
    for (Cursor<byte[], byte[]> cursor = table.scan(); cursor.next(); count++) {
      boolean agrees = Arrays.equals(cursor.value(), table.get(cursor.key()));
      boolean ascends = !ordered || last == null || Arrays.compareUnsigned(last, cursor.key()) < 0;
      assertThat(ascends && (agrees || !sound)).isTrue();
      last = cursor.key();
    }
    boolean counted =
        Tables.drain(ordered ? table.scanReverse() : table.scan()).size() == count
            && table.size() == count;
    assertThat((table.digest(Range.all()).count() == count && counted) || !sound).isTrue();
  }

  /** Removes enough to merge nodes, and adds enough to split them. */
  private static void write(Table<byte[], byte[]> table) {
    Cursor<byte[], byte[]> cursor = table.scan();
    for (int i = 0; i < 12 && cursor.next(); i++) {
      table.remove(cursor.key());
    }
    for (int i = 0; i < 3; i++) {
      table.put(Codec.LONG.encode(1L + i), new byte[3990]);
    }
  }

  private static boolean isRefusal(Throwable error) {
    return error instanceof StoreDamagedException
        || error instanceof UnsupportedFormatException
        || error instanceof NotAStoreException
        || error instanceof NotRegisteredException
        || (error instanceof InvalidStateException && error.getMessage().contains("is a backup"))
        || (error.getCause() != null && isRefusal(error.getCause()));
  }
}
