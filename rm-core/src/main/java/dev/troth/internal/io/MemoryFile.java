package dev.troth.internal.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A file on the heap, in chunks so that it grows without copying and past 2 GiB. */
final class MemoryFile implements DiskFile {
  private static final int CHUNK = 1 << 15;

  /** Bytes at or beyond {@link #size} are zero. */
  private final List<byte[]> chunks = new ArrayList<>();

  private long size;

  @Override
  public synchronized int read(long position, byte[] into, int offset, int length) {
    int total = (int) Math.max(0, Math.min(length, size - position));
    for (int done = 0; done < total; ) {
      int start = (int) ((position + done) % CHUNK);
      int count = Math.min(total - done, CHUNK - start);
      System.arraycopy(chunk(position + done), start, into, offset + done, count);
      done += count;
    }
    return total;
  }

  @Override
  public synchronized void write(long position, byte[] from, int offset, int length) {
    while ((long) chunks.size() * CHUNK < position + length) {
      chunks.add(new byte[CHUNK]);
    }
    for (int done = 0; done < length; ) {
      int start = (int) ((position + done) % CHUNK);
      int count = Math.min(length - done, CHUNK - start);
      System.arraycopy(from, offset + done, chunk(position + done), start, count);
      done += count;
    }
    size = Math.max(size, position + length);
  }

  @Override
  public void force() {}

  @Override
  public synchronized long size() {
    return size;
  }

  @Override
  public synchronized void truncate(long newSize) {
    if (newSize < size) {
      Arrays.fill(chunk(newSize), (int) (newSize % CHUNK), CHUNK, (byte) 0);
      chunks.subList((int) (newSize / CHUNK) + 1, chunks.size()).clear();
      size = newSize;
    }
  }

  @Override
  public void close() {}

  private byte[] chunk(long position) {
    return chunks.get((int) (position / CHUNK));
  }
}
