package dev.troth.xa.internal;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.ref.Reference;

/** A stream outside a branch, which frees its lock when it is closed. Any thread may close it. */
final class OwnedInput extends FilterInputStream implements Readers.Reader {
  private final Runnable release;

  OwnedInput(InputStream stream, Runnable release) {
    super(stream);
    this.release = release;
  }

  Runnable release() {
    return release;
  }

  // The fences keep the stream from counting as dropped during its last call.

  @Override
  public int read() throws IOException {
    try {
      return in.read();
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    try {
      return in.read(into, offset, length);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e); // The store's streams throw none.
    } finally {
      release.run();
    }
  }
}
