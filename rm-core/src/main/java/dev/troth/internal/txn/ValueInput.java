package dev.troth.internal.txn;

import dev.troth.InvalidStateException;
import dev.troth.internal.table.Content;
import java.io.InputStream;
import java.util.Objects;

/** A stream over a value. For one thread at a time, though any may close it. */
final class ValueInput extends InputStream {
  private static final int BUFFER = 8192;

  private final Content content;
  private final Runnable ensureValid;
  private final Runnable onClose;
  private long position;
  private volatile boolean closed;

  /** What was read ahead for short reads, and where in the value it begins. */
  private byte[] buffer = {};

  private long bufferStart;

  ValueInput(Content content, long offset, Runnable ensureValid, Runnable onClose) {
    this.content = content;
    this.position = Math.min(offset, content.length());
    this.ensureValid = ensureValid;
    this.onClose = onClose;
  }

  @Override
  public int read() {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] into, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, into.length);
    int count = Math.min(length, available());
    if (count == 0) {
      return length == 0 ? 0 : -1;
    }
    if (count >= BUFFER) {
      content.read(position, into, offset, count);
    } else {
      if (position + count > bufferStart + buffer.length) {
        buffer = content.read(position, BUFFER);
        bufferStart = position;
      }
      System.arraycopy(buffer, (int) (position - bufferStart), into, offset, count);
    }
    position += count;
    return count;
  }

  @Override
  public long skip(long count) {
    long skipped = Math.max(0, Math.min(count, remaining()));
    position += skipped;
    return skipped;
  }

  @Override
  public int available() {
    return (int) Math.min(remaining(), Integer.MAX_VALUE);
  }

  @Override
  public void close() {
    closed = true;
    onClose.run();
  }

  private long remaining() {
    if (closed) {
      throw new InvalidStateException("The stream is closed; open a new one");
    }
    ensureValid.run();
    return content.length() - position;
  }
}
