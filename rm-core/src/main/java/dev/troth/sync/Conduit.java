package dev.troth.sync;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A bounded pipe between two threads. Either end may be closed. */
final class Conduit {
  private static final int CAPACITY = 8;

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();
  private final Queue<ByteBuffer> parts = new ArrayDeque<>();
  private boolean closed;

  InputStream input() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        return length == 0
            ? 0
            : when(() -> closed || !parts.isEmpty(), () -> take(into, offset, length));
      }

      @Override
      public int available() throws IOException {
        return when(() -> true, () -> parts.isEmpty() ? 0 : parts.element().remaining());
      }

      @Override
      public void close() throws IOException {
        shut();
      }
    };
  }

  OutputStream output() {
    return new OutputStream() {
      @Override
      public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        ByteBuffer part = ByteBuffer.wrap(Arrays.copyOfRange(bytes, offset, offset + length));
        if (length > 0
            && !when(() -> closed || parts.size() < CAPACITY, () -> !closed && parts.add(part))) {
          throw new IOException("The other side has closed the link");
        }
      }

      @Override
      public void close() throws IOException {
        shut();
      }
    };
  }

  private int take(byte[] into, int offset, int length) {
    ByteBuffer part = parts.peek();
    if (part == null) {
      return -1;
    }
    int count = Math.min(length, part.remaining());
    part.get(into, offset, count);
    if (!part.hasRemaining()) {
      parts.remove();
    }
    return count;
  }

  private void shut() throws IOException {
    when(() -> true, () -> closed = true);
  }

  private <T> T when(BooleanSupplier ready, Supplier<T> action) throws InterruptedIOException {
    lock.lock();
    try {
      while (!ready.getAsBoolean()) {
        changed.await();
      }
      changed.signalAll();
      return action.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } finally {
      lock.unlock();
    }
  }
}
