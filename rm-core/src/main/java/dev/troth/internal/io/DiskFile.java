package dev.troth.internal.io;

import java.io.Closeable;
import java.io.IOException;

/** An open file. Thread-safe, and unharmed by interrupts. */
public interface DiskFile extends Closeable {

  /** Reads {@code length} bytes, or fewer at the end of the file, and returns how many. */
  int read(long position, byte[] into, int offset, int length) throws IOException;

  /** Writes all the bytes, or throws having written any part of them. */
  void write(long position, byte[] from, int offset, int length) throws IOException;

  /** Makes the content and the length durable. */
  void force() throws IOException;

  long size() throws IOException;

  void truncate(long size) throws IOException;
}
