package dev.troth.internal.txn;

import dev.troth.Outcome;
import dev.troth.TableDefinition;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.lock.HeldLock;
import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Target;
import dev.troth.internal.table.Definitions;
import dev.troth.internal.table.KeySpan;
import dev.troth.internal.table.Tree;
import java.util.ArrayList;
import java.util.List;

/** The bytes of a {@link LogRecord}. A list is its length and then its items. */
final class RecordFormat {
  private static final int COMMIT = 1;
  private static final int PREPARE = 2;
  private static final int RESOLVE = 3;
  private static final int FORGET = 4;

  private static final int PUT = 1;
  private static final int REMOVE = 2;

  private static final int WHOLE = 1;
  private static final int KEY = 2;
  private static final int SPAN = 3;
  private static final int DEFINITION = 4;

  private RecordFormat() {}

  static void write(LogRecord record, ByteWriter out) {
    if (record instanceof LogRecord.Commit commit) {
      out.writeByte(COMMIT);
      out.writeNumber(commit.time());
      writeWrites(commit.writes(), out);
    } else if (record instanceof LogRecord.Prepare prepare) {
      out.writeByte(PREPARE);
      out.writeNumber(prepare.time());
      out.writeString(prepare.id());
      out.writeBytes(prepare.attachment());
      writeWrites(prepare.writes(), out);
      out.writeNumber(prepare.locks().size());
      prepare.locks().forEach(lock -> writeLock(lock, out));
    } else if (record instanceof LogRecord.Resolve resolve) {
      out.writeByte(RESOLVE);
      out.writeNumber(resolve.time());
      out.writeString(resolve.id());
      out.writeBoolean(resolve.outcome() == Outcome.COMMIT);
      out.writeBoolean(resolve.forced());
    } else {
      out.writeByte(FORGET);
      out.writeString(((LogRecord.Forget) record).id());
    }
  }

  static LogRecord read(ByteReader in) {
    int type = in.readByte();
    return switch (type) {
      case COMMIT -> new LogRecord.Commit(in.readNumber(), readWrites(in));
      case PREPARE ->
          new LogRecord.Prepare(
              in.readNumber(), in.readString(), in.readBytes(), readWrites(in), readLocks(in));
      case RESOLVE ->
          new LogRecord.Resolve(
              in.readNumber(),
              in.readString(),
              in.readBoolean() ? Outcome.COMMIT : Outcome.ROLLBACK,
              in.readBoolean());
      case FORGET -> new LogRecord.Forget(in.readString());
      default -> throw in.damaged("has the unknown type " + type);
    };
  }

  private static void writeWrites(WriteSet writes, ByteWriter out) {
    out.writeNumber(writes.tables().size());
    writes.tables().forEach((name, table) -> writeTable(name, table, out));
  }

  private static void writeTable(String name, TableWrites table, ByteWriter out) {
    out.writeString(name);
    out.writeBoolean(table.dropsOld);
    out.writeBoolean(table.definition != null);
    if (table.definition == null) {
      return;
    }
    Definitions.write(table.definition, out);
    out.writeNumber(table.entries.size());
    table.entries.forEach(
        (key, value) -> {
          out.writeByte(value == TableWrites.REMOVED ? REMOVE : PUT);
          out.writeBytes(key);
          if (value != TableWrites.REMOVED) {
            out.writeBytes(value);
          }
        });
  }

  private static WriteSet readWrites(ByteReader in) {
    WriteSet writes = new WriteSet();
    for (long tables = in.readNumber(); tables > 0; tables--) {
      String name = in.readString();
      if (in.readBoolean()) {
        writes.drop(name);
      }
      if (in.readBoolean()) {
        TableDefinition table = Definitions.read(name, in);
        writes.define(table);
        for (long entries = in.readNumber(); entries > 0; entries--) {
          readEntry(table, writes, in);
        }
      }
    }
    return writes;
  }

  private static void readEntry(TableDefinition table, WriteSet writes, ByteReader in) {
    int type = in.readByte();
    if (type != PUT && type != REMOVE) {
      throw in.damaged("has a write of the unknown type " + type);
    }
    byte[] key = in.readBytes();
    byte[] value = type == PUT ? in.readBytes() : TableWrites.REMOVED;
    if (key.length > Tree.MAX_KEY_BYTES || value.length > Tree.MAX_VALUE_BYTES) {
      throw in.damaged("has a key or value past the limit");
    }
    writes.put(table, key, value);
  }

  private static void writeLock(HeldLock lock, ByteWriter out) {
    out.writeString(lock.table());
    out.writeByte(lock.modes());
    if (lock.target() instanceof Target.Key key) {
      out.writeByte(KEY);
      out.writeBytes(key.key());
    } else if (lock.target() instanceof Target.Span span) {
      byte[] to = span.span().to();
      out.writeByte(SPAN);
      out.writeBytes(span.span().from());
      out.writeBoolean(to != null);
      if (to != null) {
        out.writeBytes(to);
      }
    } else if (lock.target() instanceof Target.Definition definition) {
      out.writeByte(DEFINITION);
      Definitions.write(definition.definition(), out);
    } else {
      out.writeByte(WHOLE);
    }
  }

  private static List<HeldLock> readLocks(ByteReader in) {
    List<HeldLock> locks = new ArrayList<>();
    for (long count = in.readNumber(); count > 0; count--) {
      String table = in.readString();
      int modes = in.readByte();
      if ((modes & ~LockMode.ALL) != 0) {
        throw in.damaged("has a lock of the unknown modes " + modes);
      }
      locks.add(new HeldLock(table, readTarget(table, in), modes));
    }
    return locks;
  }

  private static Target readTarget(String table, ByteReader in) {
    int type = in.readByte();
    return switch (type) {
      case WHOLE -> Target.WHOLE;
      case KEY -> new Target.Key(in.readBytes());
      case SPAN ->
          new Target.Span(new KeySpan(in.readBytes(), in.readBoolean() ? in.readBytes() : null));
      case DEFINITION -> new Target.Definition(Definitions.read(table, in));
      default -> throw in.damaged("has a lock of the unknown type " + type);
    };
  }
}
