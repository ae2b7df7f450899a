package dev.troth.sync;

import dev.troth.internal.io.KeySpan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A question about a span.
 *
 * @param fingerprint the asking side's, or null to ask for a list of the records
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record Query(KeySpan span, byte @Nullable [] fingerprint) {
  // The flags with which each begins. Zero ends a request.
  private static final int PRESENT = 1;
  private static final int HAS_FROM = 2;
  private static final int HAS_TO = 4;
  private static final int HAS_FINGERPRINT = 8;

  /** Writes queries in key order. One that begins where the last ended leaves its start out. */
  static void write(List<Query> queries, Wire wire) {
    byte[] end = null;
    for (Query query : queries) {
      byte[] to = query.span.to();
      byte[] fingerprint = query.fingerprint;
      boolean hasFrom = !Arrays.equals(query.span.from(), end);
      wire.writeNumber(
          PRESENT
              | (hasFrom ? HAS_FROM : 0)
              | (to == null ? 0 : HAS_TO)
              | (fingerprint == null ? 0 : HAS_FINGERPRINT));
      if (hasFrom) {
        wire.writeKey(query.span.from());
      }
      if (to != null) {
        wire.writeKey(to);
      }
      if (fingerprint != null) {
        wire.write(fingerprint);
      }
      end = to;
    }
    wire.writeNumber(0);
  }

  /** Reads one query or more, which lie within a span, in order and apart. */
  static List<Query> read(Wire wire, KeySpan within) {
    List<Query> queries = new ArrayList<>();
    Budget budget = new Budget();
    byte[] end = within.from();
    for (int flags = readFlags(wire); flags != 0; flags = readFlags(wire)) {
      if (end == null) {
        throw wire.nonsense("a range after the last");
      }
      KeySpan span =
          new KeySpan(
              (flags & HAS_FROM) == 0 ? end : wire.readKey(),
              (flags & HAS_TO) == 0 ? null : wire.readKey());
      if (span.isEmpty() || !new KeySpan(end, within.to()).encloses(span)) {
        throw wire.nonsense("a range that is empty or out of place");
      }
      budget.spend(span);
      budget.verify(wire);
      queries.add(
          new Query(span, (flags & HAS_FINGERPRINT) == 0 ? null : wire.read(Protocol.HASH_BYTES)));
      end = span.to();
    }
    if (queries.isEmpty()) {
      throw wire.nonsense("a request that asks nothing");
    }
    return queries;
  }

  private static int readFlags(Wire wire) {
    return wire.readInt(2 * HAS_FINGERPRINT - 1, "flags");
  }
}
