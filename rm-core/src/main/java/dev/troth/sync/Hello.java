package dev.troth.sync;

import dev.troth.TableDefinition;
import dev.troth.internal.io.KeySpan;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * What opens a run.
 *
 * @param records how many the asking side has in the span
 * @param writes whether it means to change the serving side
 */
record Hello(TableDefinition table, KeySpan span, long records, boolean writes) {
  /** More than any store can hold, and small enough to multiply. */
  static final long MAX_RECORDS = 1L << 48;

  void write(Wire wire) {
    greet(wire, Protocol.RUN);
    writeTable(table, wire);
    wire.writeKey(span.from());
    byte[] to = span.to();
    wire.writeNumber(to == null ? 0 : 1);
    if (to != null) {
      wire.writeKey(to);
    }
    wire.writeNumber(records);
    wire.writeNumber(writes ? 1 : 0);
  }

  static void greet(Wire wire, int purpose) {
    wire.write(Protocol.MAGIC);
    wire.writeNumber(Protocol.VERSION);
    wire.writeNumber(purpose);
  }

  static void writeTable(TableDefinition table, Wire wire) {
    Stream.of(table.name(), table.kind(), table.keyCodec(), table.valueCodec())
        .forEach(wire::writeName);
  }

  static TableDefinition readTable(Wire wire) {
    return new TableDefinition(wire.readName(), wire.readName(), wire.readName(), wire.readName());
  }

  /** Returns the purpose. */
  static int readGreeting(Wire wire) {
    if (!Arrays.equals(wire.read(Protocol.MAGIC.length), Protocol.MAGIC)) {
      throw wire.nonsense("no greeting");
    }
    long version = wire.readNumber(Long.MAX_VALUE, "a version");
    if (version != Protocol.VERSION) {
      throw new SyncException(
          "The asking side speaks version "
              + version
              + " of the protocol, and the serving side version "
              + Protocol.VERSION
              + ". Upgrade the older",
          null);
    }
    return wire.readInt(Protocol.DESCRIBE, "a purpose");
  }

  /** Reads what follows the greeting. */
  static Hello read(Wire wire) {
    return new Hello(
        readTable(wire),
        new KeySpan(wire.readKey(), wire.readInt(1, "a flag") == 1 ? wire.readKey() : null),
        wire.readNumber(MAX_RECORDS, "a count"),
        wire.readInt(1, "a flag") == 1);
  }
}
