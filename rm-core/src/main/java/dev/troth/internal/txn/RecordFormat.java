package dev.troth.internal.txn;

import dev.troth.Outcome;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.lock.HeldLock;
import dev.troth.internal.lock.LockMode;
import dev.troth.internal.lock.Target;
import dev.troth.internal.table.Definitions;
import dev.troth.internal.txn.writes.ChangeFormat;
import dev.troth.internal.txn.writes.Manifest;
import java.util.ArrayList;
import java.util.List;

/**
 * The bytes of a {@link LogRecord}. A list is its length and then its items. Changes come last, so
 * that they can be applied as they are read.
 */
final class RecordFormat {
  private static final int COMMIT = 1;
  private static final int PREPARE = 2;
  private static final int RESOLVE = 3;
  private static final int FORGET = 4;
  private static final int DONE = 5;

  private static final int WHOLE = 1;
  private static final int KEY = 2;
  private static final int SPAN = 3;
  private static final int DEFINITION = 4;

  private RecordFormat() {}

  static void write(LogRecord record, ByteWriter out) {
    if (record instanceof LogRecord.Commit commit) {
      out.writeByte(COMMIT);
      out.writeNumber(commit.time());
      commit.manifest().write(out);
      ChangeFormat.write(commit.changes(), out);
    } else if (record instanceof LogRecord.Prepare prepare) {
      out.writeByte(PREPARE);
      out.writeNumber(prepare.time());
      out.writeString(prepare.id());
      out.writeBytes(prepare.attachment());
      out.writeBoolean(prepare.restored());

      out.writeNumber(prepare.locks().size());
      prepare.locks().forEach(lock -> writeLock(lock, out));
      prepare.manifest().write(out);
      ChangeFormat.write(prepare.changes(), out);
    } else if (record instanceof LogRecord.Resolve resolve) {
      out.writeByte(RESOLVE);
      out.writeNumber(resolve.time());
      out.writeString(resolve.id());
      out.writeBoolean(resolve.outcome() == Outcome.COMMIT);
      out.writeBoolean(resolve.forced());
    } else if (record instanceof LogRecord.Done done) {
      out.writeByte(DONE);
      out.writeString(done.handler());
      out.writeNumber(done.action());
    } else {
      out.writeByte(FORGET);
      out.writeString(((LogRecord.Forget) record).id());
    }
  }

  /**
   * Reads up to the changes, if the record has any. They must be sent before anything else is read.
   */
  static LogRecord read(ByteReader in) {
    int type = in.readByte();
    return switch (type) {
      case COMMIT ->
          new LogRecord.Commit(in.readNumber(), Manifest.read(in), ChangeFormat.read(in));
      case PREPARE ->
          new LogRecord.Prepare(
              in.readNumber(),
              in.readString(),
              in.readBytes(),
              in.readBoolean(),
              readLocks(in),
              Manifest.read(in),
              ChangeFormat.read(in));
      case RESOLVE ->
          new LogRecord.Resolve(
              in.readNumber(),
              in.readString(),
              in.readBoolean() ? Outcome.COMMIT : Outcome.ROLLBACK,
              in.readBoolean());
      case DONE -> new LogRecord.Done(in.readString(), in.readNumber());
      case FORGET -> new LogRecord.Forget(in.readString());
      default -> throw in.damaged("has the unknown type " + type);
    };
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
