package dev.troth.internal.txn;

import dev.troth.InvalidStateException;
import dev.troth.internal.table.Content;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A stream that gathers a value, on the heap and then in the scratch file, and puts it at its
 * close.
 */
final class ValueOutput extends OutputStream {
  private final Txn txn;
  private final Consumer<Content> put;
  private final int capacity;
  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
  private @Nullable Content spilled;
  private boolean closed;

  /** Whether a write is under way, or has failed and left an unknown part of its bytes. */
  private boolean writing;

  ValueOutput(Txn txn, Consumer<Content> put) {
    this.txn = txn;
    this.put = put;
    this.capacity = txn.scratch().streamBuffer();
    txn.runWhileUsable(() -> txn.loans().countOutputs(1));
  }

  @Override
  public void write(int value) {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    if (closed) {
      throw new InvalidStateException("The stream is closed; open a new one");
    }
    txn.ensureActive();
    requireWhole();
    writing = true;
    for (int done = 0; done < length; ) {
      if (buffer.size() == capacity) {
        spill();
      }
      int count = Math.min(length - done, capacity - buffer.size());
      buffer.write(bytes, offset + done, count);
      done += count;
    }
    writing = false;
  }

  /** If this throws, the stream still counts as open, so nothing commits without its value. */
  @Override
  public void close() {
    if (!closed) {
      txn.ensureActive();
      requireWhole();
      put.accept(spilled == null ? Content.of(buffer.toByteArray()) : spill());
      closed = true;
      txn.whileActive(
          () -> {
            txn.loans().countOutputs(-1);
            return this;
          });
    }
  }

  private void requireWhole() {
    if (writing) {
      throw new InvalidStateException(
          "A write to the stream has failed, so its value is incomplete; roll the transaction back");
    }
  }

  private Content spill() {
    Content all = txn.whileActive(() -> txn.scratch().append(spilled, buffer.toByteArray()));
    spilled = all;
    buffer.reset();
    return all;
  }
}
