package dev.troth.internal.store;

import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.log.LogPoint;
import dev.troth.internal.txn.Ledger;
import java.security.SecureRandom;
import java.util.function.Consumer;

/**
 * Where a data file comes from. It precedes the ledger in a checkpoint's state.
 *
 * @param timeline which history its log belongs to. A restore begins a new one
 * @param salt that of the {@link LogPoint} at which the checkpoint stands
 * @param backupTime when it was taken if it is a backup, in milliseconds since the epoch, or zero
 * @param archive where the last writer archived the log, or the empty string
 */
record Lineage(long timeline, long salt, long backupTime, String archive) {
  static final Lineage FIRST = new Lineage(0, 0, 0, "");

  static Lineage newTimeline() {
    return new Lineage(new SecureRandom().nextLong(), 0, 0, "");
  }

  static Lineage read(ByteReader in) {
    return new Lineage(in.readNumber(), in.readNumber(), in.readNumber(), in.readString());
  }

  Lineage at(LogPoint point) {
    return new Lineage(timeline, point.salt(), backupTime, archive);
  }

  boolean isBackup() {
    return backupTime != 0;
  }

  /** Returns the state of a checkpoint, with the ledger as it is now. */
  Consumer<ByteWriter> with(Ledger ledger) {
    Consumer<ByteWriter> prepared = ledger.capture();
    return out -> {
      out.writeNumber(timeline);
      out.writeNumber(salt);
      out.writeNumber(backupTime);
      out.writeString(archive);
      prepared.accept(out);
    };
  }
}
