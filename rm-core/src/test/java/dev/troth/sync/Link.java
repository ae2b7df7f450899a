package dev.troth.sync;

import dev.troth.testing.Task;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.atomic.AtomicLong;

/** A server on a thread, behind streams that a test can record and cut. */
final class Link implements AutoCloseable {
  final ByteArrayOutputStream requests = new ByteArrayOutputStream();
  final ByteArrayOutputStream responses = new ByteArrayOutputStream();
  final Peer peer;
  final Task<Object> serving;

  private final AtomicLong bytesLeft;

  Link(SyncServer server) {
    this(server, Long.MAX_VALUE);
  }

  /** Breaks after so many bytes, in both directions together. */
  Link(SyncServer server, long bytes) {
    bytesLeft = new AtomicLong(bytes);
    Conduit there = new Conduit();
    Conduit back = new Conduit();
    serving = Task.run(() -> server.serve(there.input(), tap(back.output(), responses)));
    peer = Peer.over(back.input(), tap(there.output(), requests));
  }

  private OutputStream tap(OutputStream target, ByteArrayOutputStream copy) {
    return new FilterOutputStream(target) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        int passing = (int) Math.max(0, Math.min(length, bytesLeft.getAndAdd(-length)));
        copy.write(bytes, offset, passing);
        target.write(bytes, offset, passing);
        if (passing < length) {
          target.close();
          throw new IOException("cut");
        }
      }
    };
  }

  @Override
  public void close() {
    peer.close();
    serving.failure();
  }
}
