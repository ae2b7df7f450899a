package dev.troth.internal.txn.writes;

import dev.troth.StoreDamagedException;
import dev.troth.TableDefinition;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.Definitions;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The bytes of {@link Changes}: items that each begin with their type, and then {@code END}. */
public final class ChangeFormat {
  private static final int END = 0;
  private static final int PUT = 1;
  private static final int REMOVE = 2;
  private static final int ADD = 3;
  private static final int WRITE = 4;
  private static final int CALL = 5;
  private static final int OPEN = 6;
  private static final int DROP = 7;
  private static final int ACTION = 8;

  private ChangeFormat() {}

  public static void write(Changes changes, ByteWriter out) {
    changes.sendTo(
        new Changes.Sink() {
          @Override
          public void drop(String table) {
            out.writeByte(DROP);
            out.writeString(table);
          }

          @Override
          public void open(TableDefinition table) {
            out.writeByte(OPEN);
            out.writeString(table.name());
            Definitions.write(table, out);
          }

          @Override
          public void change(byte[] key, Change change) {
            out.writeByte(type(change));
            out.writeBytes(key);
            writeFields(change, out, ChangeFormat::writeContent);
          }

          @Override
          public void action(String handler, byte[] payload) {
            out.writeByte(ACTION);
            out.writeString(handler);
            out.writeBytes(payload);
          }
        });
    out.writeByte(END);
  }

  /** Returns the changes that come next in a message. They can be sent once. */
  public static Changes read(ByteReader in) {
    return sink -> {
      boolean inTable = false;
      for (int type = in.readByte(); type != END; type = in.readByte()) {
        switch (type) {
          case DROP -> sink.drop(in.readString());
          case OPEN -> sink.open(Definitions.read(in.readString(), in));
          case ACTION -> sink.action(in.readString(), in.readBytes());
          default -> {
            if (!inTable) {
              throw in.damaged("has a change that belongs to no table");
            }
            sink.change(in.readBytes(), readFields(type, in, Passing::new));
          }
        }
        inTable = type != DROP && type != ACTION;
      }
    };
  }

  public static long length(Changes changes) {
    AtomicLong length = new AtomicLong();
    ByteWriter out = new ByteWriter(256, (fragment, count, last) -> length.addAndGet(count));
    write(changes, out);
    out.finish();
    return length.get();
  }

  /** Returns a copy on the heap, which can be sent any number of times. */
  public static Changes retain(Changes changes) {
    byte[] bytes = ByteWriter.toArray(out -> write(changes, out));
    return sink -> read(ByteReader.of(bytes, StoreDamagedException::new)).sendTo(sink);
  }

  static int type(Change change) {
    if (change instanceof Change.Put) {
      return PUT;
    }
    if (change instanceof Change.Remove) {
      return REMOVE;
    }
    if (change instanceof Change.Add) {
      return ADD;
    }
    return change instanceof Change.Write ? WRITE : CALL;
  }

  static void writeFields(Change change, ByteWriter out, BiConsumer<Content, ByteWriter> content) {
    if (change instanceof Change.Put put) {
      content.accept(put.value(), out);
    } else if (change instanceof Change.Add add) {
      out.writeNumber(add.delta());
    } else if (change instanceof Change.Write write) {
      out.writeNumber(write.offset());
      content.accept(write.bytes(), out);
    } else if (change instanceof Change.Call call) {
      out.writeString(call.operation());
      out.writeBytes(call.argument());
    }
  }

  static Change readFields(int type, ByteReader in, Function<ByteReader, Content> content) {
    return switch (type) {
      case PUT -> new Change.Put(content.apply(in));
      case REMOVE -> new Change.Remove();
      case ADD -> new Change.Add(in.readNumber());
      case WRITE -> new Change.Write(in.readNumber(), content.apply(in));
      case CALL -> new Change.Call(in.readString(), in.readBytes());
      default -> throw in.damaged("has a change of the unknown type " + type);
    };
  }

  private static void writeContent(Content content, ByteWriter out) {
    out.writeNumber(content.length());
    content.writeTo(out);
  }

  /** Content that is still in the message, and must be read whole before the next item. */
  private static final class Passing implements Content {
    private final ByteReader in;
    private final long length;
    private long done;

    Passing(ByteReader in) {
      this.in = in;
      this.length = in.readLength();
    }

    @Override
    public long length() {
      return length;
    }

    @Override
    public void read(long position, byte[] into, int offset, int count) {
      if (position != done) {
        throw new AssertionError("Content in a message is read once, in order");
      }
      in.read(into, offset, count);
      done += count;
    }
  }
}
