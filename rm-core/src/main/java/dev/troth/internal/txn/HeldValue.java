package dev.troth.internal.txn;

import dev.troth.internal.table.Content;
import dev.troth.internal.table.TableSnapshot;
import org.jspecify.annotations.Nullable;

/** A value as a transaction once saw it, readable until this is closed or the transaction ends. */
final class HeldValue implements Content, AutoCloseable {
  private final Txn txn;
  private final Content content;
  private final @Nullable TableSnapshot snapshot;

  /** Takes over the snapshot that the content needs, if any, under the family's mutex. */
  HeldValue(Txn txn, Content content, @Nullable TableSnapshot snapshot) {
    this.txn = txn;
    this.content = content;
    this.snapshot = snapshot;
    if (snapshot != null) {
      txn.loans().add(snapshot);
    }
  }

  @Override
  public long length() {
    return content.length();
  }

  @Override
  public void read(long position, byte[] into, int offset, int count) {
    txn.whileActive(
        () -> {
          content.read(position, into, offset, count);
          return into;
        });
  }

  @Override
  public void close() {
    if (snapshot != null) {
      txn.giveBack(snapshot);
    }
  }
}
