package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.Durability;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.io.Require;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.TableEditor;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.internal.table.Tables;
import dev.troth.spi.Scan;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** The after-commit actions that are not done yet, as the system tree holds them. Thread-safe. */
public final class StoredActions {
  private static final int MAX_PAYLOAD_BYTES = 1 << 20;

  private final CommitPath commitPath;

  /** No action up to this id can be lost with a soft commit. */
  private final AtomicLong durable = new AtomicLong();

  StoredActions(CommitPath commitPath) {
    this.commitPath = commitPath;
  }

  static void add(TableEditor system, String handler, long time, byte[] payload) {
    long id = lastId(system.reader()) + 1;
    SystemKey.LAST_ACTION.setNumber(system, "", id);
    byte[] value =
        ByteBuffer.allocate(Long.BYTES + payload.length).putLong(time).put(payload).array();
    system.put(key(handler, id), Content.of(value));
  }

  static void remove(TableEditor system, String handler, long id) {
    system.remove(key(handler, id));
  }

  /** Refuses now whatever {@link #add} could, damage too, and returns a copy of the payload. */
  byte[] admit(String handler, byte[] payload) {
    Require.name(handler, "A handler's name");
    Require.atMost(MAX_PAYLOAD_BYTES, Require.present(payload, "The payload"), "The payload");
    requireWritable();
    commitPath
        .tables()
        .read(catalog -> catalog.system().length(key(handler, lastId(catalog.system()) + 1)));
    return payload.clone();
  }

  /** Sets what runs, on the commit path, whenever actions have been added. */
  public void onAdded(Runnable listener) {
    commitPath.ledger().onActionsAdded(listener);
  }

  public void requireWritable() {
    commitPath.requireWritable();
  }

  /** Returns a handler's oldest action, once no power cut can take back its commit. */
  public @Nullable StoredAction next(String handler) {
    Tables tables = commitPath.tables();
    KeySpan span = KeySpan.prefix(SystemKey.ACTION.of(handler));
    StoredAction action = tables.read(catalog -> first(catalog.system(), span));
    if (action != null && action.id() > durable.get()) {
      long last = tables.read(catalog -> lastId(catalog.system()));
      commitPath.force();
      durable.accumulateAndGet(last, Math::max);
    }
    return action;
  }

  /** Visits the oldest action of each handler, with the number of those behind it. */
  public void forEachOldest(ObjLongConsumer<StoredAction> visitor) {
    try (TableSnapshot snapshot = commitPath.tables().snapshot()) {
      TableReader system = snapshot.catalog().system();
      KeySpan ahead = SystemKey.ACTION.all();
      for (StoredAction oldest = first(system, ahead);
          oldest != null;
          oldest = first(system, ahead)) {
        KeySpan own = KeySpan.prefix(SystemKey.ACTION.of(oldest.handler()));
        long count = 0;
        for (Scan scan = system.scan(own, false); scan.next(); ) {
          count++;
        }
        visitor.accept(oldest, count - 1);
        ahead = new KeySpan(requireNonNull(own.to()), ahead.to());
      }
    }
  }

  /** Removes an action, if it is still there. */
  public void finish(StoredAction action, Durability durability) {
    commitPath.append(new LogRecord.Done(action.handler(), action.id()), durability);
  }

  private static long lastId(TableReader system) {
    return SystemKey.LAST_ACTION.number(system, "");
  }

  private static @Nullable StoredAction first(TableReader system, KeySpan span) {
    Scan scan = system.scan(span, false);
    if (!scan.next()) {
      return null;
    }
    byte[] key = scan.key();
    byte[] value = system.valueOf(scan.value());
    ByteReader in =
        ByteReader.of(key, detail -> system.damaged("leads to an action that " + detail));
    in.readByte();
    String handler = in.readString();
    long id = key.length < Long.BYTES ? 0 : Bytes.getLong(key, key.length - Long.BYTES);
    if (value.length < Long.BYTES || !Arrays.equals(key, key(handler, id))) {
      throw in.damaged("is malformed");
    }
    return new StoredAction(
        handler, id, Bytes.getLong(value, 0), Arrays.copyOfRange(value, Long.BYTES, value.length));
  }

  private static byte[] key(String handler, long id) {
    byte[] prefix = SystemKey.ACTION.of(handler);
    return ByteBuffer.allocate(prefix.length + Long.BYTES).put(prefix).putLong(id).array();
  }
}
