package dev.troth.internal.io;

import dev.troth.StoreDamagedException;
import dev.troth.TrothException;
import java.io.IOException;
import java.util.Arrays;

/** An open file of a {@link Volume}. Thread-safe. */
public final class VolumeFile implements AutoCloseable {
  private static final int COPY_BYTES = 256 << 10;

  private final Volume volume;
  private final String path;
  private final DiskFile file;
  private volatile boolean closed;

  VolumeFile(Volume volume, String path, DiskFile file) {
    this.volume = volume;
    this.path = path;
    this.file = file;
  }

  /** Reads {@code length} bytes, or fewer at the end of the file. */
  public byte[] read(long position, int length) {
    byte[] bytes = new byte[length];
    try {
      int count = file.read(position, bytes, 0, length);
      return count == length ? bytes : Arrays.copyOf(bytes, count);
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  public long size() {
    try {
      return file.size();
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  public void write(long position, byte[] from, int offset, int length) {
    volume.change("write", path, () -> file.write(position, from, offset, length));
  }

  /** Copies what another file has between two offsets to the same place in this one. */
  public void copy(VolumeFile source, long from, long to) {
    for (long at = from; at < to; at += COPY_BYTES) {
      byte[] part = source.read(at, (int) Math.min(COPY_BYTES, to - at));
      write(at, part, 0, part.length);
    }
  }

  /** An Error stops the engine too, since it may hide that the force has failed. */
  public void force() {
    health().guard(() -> volume.change("force", path, file::force));
  }

  public void truncate(long size) {
    volume.change("truncate", path, () -> file.truncate(size));
  }

  public Health health() {
    return volume.health();
  }

  /** Returns the error for damage to this file. */
  public StoreDamagedException damaged(String detail) {
    return new StoreDamagedException(path + " is damaged: " + detail);
  }

  @Override
  public void close() {
    closed = true;
    try {
      file.close();
    } catch (IOException e) {
      throw Volume.refused("close", path, e);
    }
  }

  @Override
  public String toString() {
    return path;
  }

  private TrothException unreadable(IOException cause) {
    return closed ? volume.health().closed() : Volume.refused("read", path, cause);
  }
}
