package dev.troth.sync;

import static java.util.Objects.requireNonNull;

import dev.troth.internal.table.Content;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One change in a request to apply: flags, the key, the old hash, and the new hash and value. */
final class Transfer {
  // Zero ends a request.
  private static final int HAS_OLD = 1;
  private static final int HAS_NEW = 2;

  private Transfer() {}

  static void write(Wire wire, Mismatch mismatch, @Nullable Content value) {
    byte[] old = mismatch.there();
    wire.writeNumber((old == null ? 0 : HAS_OLD) | (value == null ? 0 : HAS_NEW));
    wire.writeKey(mismatch.key());
    if (old != null) {
      wire.write(old);
    }
    if (value != null) {
      wire.write(requireNonNull(mismatch.here()));
      wire.writeValue(value);
    }
  }

  /** Gives the next change to a receiver, or returns false at the end of the request. */
  static boolean read(Wire wire, Supplier<byte[]> keys, Receiver receiver) {
    int flags = wire.readInt(HAS_OLD | HAS_NEW, "flags");
    if (flags == 0) {
      return false;
    }
    byte[] key = keys.get();
    byte[] old = (flags & HAS_OLD) == 0 ? null : wire.read(Protocol.HASH_BYTES);
    if ((flags & HAS_NEW) == 0) {
      receiver.set(key, old, null);
    } else {
      receiver.receive(wire, key, old, wire.read(Protocol.HASH_BYTES));
    }
    return true;
  }
}
