package dev.troth.internal.txn;

import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.TableEditor;
import dev.troth.internal.table.TableReader;

/** The sorts of record in the system tree. Each key begins with its sort's byte. */
enum SystemKey {
  /** By handler and id: when an after-commit action committed, and its payload. */
  ACTION('a'),
  /** The id of the newest action. */
  LAST_ACTION('n'),
  /** By id: the changes of a bulky prepared transaction. */
  PARKED('p'),
  /** By table name: the highest record id that was ever committed or prepared. */
  HIGHEST_ID('r');

  private final byte tag;

  SystemKey(char tag) {
    this.tag = (byte) tag;
  }

  /** Returns the key of a name, which begins no other name's key. */
  byte[] of(String name) {
    return ByteWriter.toArray(
        out -> {
          out.writeByte(tag);
          out.writeString(name);
        });
  }

  KeySpan all() {
    return KeySpan.prefix(new byte[] {tag});
  }

  /** Reads a number that {@link #setNumber} wrote, where none is zero. */
  long number(TableReader system, String name) {
    byte[] value = system.get(of(name));
    if (value != null && value.length != Long.BYTES) {
      throw system.damaged("leads to a malformed record of the engine's own");
    }
    return value == null ? 0 : Bytes.getLong(value, 0);
  }

  void setNumber(TableEditor system, String name, long number) {
    system.put(of(name), Content.of(Bytes.of(number)));
  }
}
