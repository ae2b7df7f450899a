package dev.troth.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.function.Consumer;

/** Encodes a message of any length, and hands it on in fragments of bounded size. */
public final class ByteWriter {

  /** Takes fragments. None is empty, and the array is reused after the call. */
  public interface Sink {
    void accept(byte[] fragment, int length, boolean last);
  }

  private final byte[] buffer;
  private final Sink sink;
  private int length;

  public ByteWriter(int fragmentSize, Sink sink) {
    this.buffer = new byte[fragmentSize];
    this.sink = sink;
  }

  /** Returns the bytes of a small message. */
  public static byte[] toArray(Consumer<ByteWriter> message) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ByteWriter out =
        new ByteWriter(256, (fragment, count, last) -> bytes.write(fragment, 0, count));
    message.accept(out);
    out.finish();
    return bytes.toByteArray();
  }

  public void writeByte(int value) {
    makeRoom();
    buffer[length++] = (byte) value;
  }

  public void writeBoolean(boolean value) {
    writeByte(value ? 1 : 0);
  }

  /** Writes seven bits a byte, lowest first, with the high bit set on all but the last. */
  public void writeNumber(long value) {
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      writeByte((int) rest | 0x80);
    }
    writeByte((int) rest);
  }

  /** Writes the length, then the bytes. */
  public void writeBytes(byte[] bytes) {
    writeNumber(bytes.length);
    write(bytes, bytes.length);
  }

  /** Writes the start of an array, without a length. */
  public void write(byte[] bytes, int count) {
    for (int done = 0; done < count; ) {
      makeRoom();
      int part = Math.min(count - done, buffer.length - length);
      System.arraycopy(bytes, done, buffer, length, part);
      length += part;
      done += part;
    }
  }

  public void writeString(String text) {
    writeBytes(text.getBytes(UTF_8));
  }

  /** Ends the message, if anything was written. The writer is then ready for the next one. */
  public void finish() {
    if (length > 0) {
      drain(true);
    }
  }

  private void makeRoom() {
    if (length == buffer.length) {
      drain(false);
    }
  }

  private void drain(boolean last) {
    sink.accept(buffer, length, last);
    length = 0;
  }
}
