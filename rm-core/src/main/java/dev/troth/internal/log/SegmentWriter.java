package dev.troth.internal.log;

import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.Heap;
import dev.troth.internal.io.Mutex;
import dev.troth.internal.io.VolumeFile;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Appends records to the newest segment, through a buffer. For one thread at a time, but for {@link
 * #writeBehind}.
 */
final class SegmentWriter implements AutoCloseable {
  private static final byte[] ZEROS = new byte[64 << 10];
  private static final int MAX_PADDING = 256 << 10;

  private static final int WRITE_BEHIND_BYTES = 1 << 20;

  private final Segment segment;
  private final VolumeFile file;
  private final int limit;
  private final byte[] buffer = new byte[4 * (RecordHeader.SIZE + RecordHeader.MAX_PAYLOAD)];
  private int buffered;

  /** The system reports a failed write to only one force, so no two may overlap. */
  private final Mutex forcing = new Mutex();

  private boolean closed;

  /** What was written since the last force of either sort began. */
  private final AtomicLong dirty = new AtomicLong();

  /** The position after the last record, in the buffer or not. */
  private long end;

  private long forced;
  private long fileSize = Segment.HEADER;

  SegmentWriter(Segment segment, VolumeFile file, int limit) {
    this.segment = segment;
    this.file = file;
    this.limit = limit;
    this.end = segment.start();
    this.forced = segment.start();
  }

  Segment segment() {
    return segment;
  }

  long end() {
    return end;
  }

  boolean isFull() {
    return segment.offset(end) >= limit;
  }

  void append(RecordHeader.Kind kind, byte[] payload, int length) {
    int size = RecordHeader.SIZE + length;
    if (buffered + size > buffer.length) {
      flush();
    }
    new RecordHeader(kind, length, (int) (end - forced), Bytes.checksum(payload, 0, length))
        .write(buffer, buffered, segment.salt(), end);
    System.arraycopy(payload, 0, buffer, buffered + RecordHeader.SIZE, length);
    buffered += size;
    end += size;
  }

  /** Hands the buffered records to the operating system. */
  void flush() {
    if (buffered > 0) {
      file.write(segment.offset(end) - buffered, buffer, 0, buffered);
      dirty.addAndGet(buffered);

      buffered = 0;
    }
  }

  void force() {
    flush();
    if (forced < end) {
      padAhead();
      forceFile();
      forced = end;
    }
  }

  /**
   * Forces much soft work early and on another thread, so that the end of the segment need not wait
   * for it.
   */
  void writeBehind() {
    if (dirty.get() >= WRITE_BEHIND_BYTES) {
      Heap.requireRoom();
      forcing.run(
          () -> {
            if (!closed) {
              forceFile();
            }
          });
    }
  }

  private void forceFile() {
    forcing.run(
        () -> {
          dirty.set(0);
          file.force();
        });
  }

  /** A force is faster when the file keeps its length, so the file grows by zeros in steps. */
  private void padAhead() {
    long written = segment.offset(end);
    if (written > fileSize) {
      fileSize = Math.min(written + Math.min(written, MAX_PADDING), limit);
      for (long at = written; at < fileSize; at += ZEROS.length) {
        file.write(at, ZEROS, 0, (int) Math.min(ZEROS.length, fileSize - at));
      }
    }
  }

  @Override
  public void close() {
    forcing.run(
        () -> {
          closed = true;
          file.close();
        });
  }
}
