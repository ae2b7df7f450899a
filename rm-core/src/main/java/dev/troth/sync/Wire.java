package dev.troth.sync;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.InvalidArgumentException;
import dev.troth.TrothException;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.TableEditor;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * One end of a link: fields in a stream of frames. An error frame can come between any two others,
 * so a side that fails in the middle of a message can still say why. For one thread at a time.
 */
final class Wire implements AutoCloseable {
  private static final int DATA = 0xD7;
  private static final int ERROR = 0xE7;
  private static final int HEADER = 3;
  private static final int MAX_FRAME = 32 << 10;
  private static final int MAX_ERROR_CHARS = 2000;
  private static final int MAX_NAME_BYTES = 255;

  /** A bound may be the successor of the longest key. */
  private static final int MAX_KEY_BYTES = TableEditor.MAX_KEY_BYTES + 1;

  private final InputStream in;
  private final OutputStream out;
  private final ByteWriter writer =
      new ByteWriter(MAX_FRAME, (bytes, length, last) -> send(DATA, bytes, length));
  private ByteBuffer frame = ByteBuffer.allocate(0);
  private byte[] lastWritten = {};
  private byte[] lastRead = {};
  private long sent;
  private long received;

  /** Whether the peer may still be listening, so that it is worth telling it of an error. */
  private boolean usable = true;

  Wire(InputStream in, OutputStream out) {
    this.in = Require.present(in, "The input stream");
    this.out = Require.present(out, "The output stream");
  }

  long bytesSent() {
    return sent;
  }

  long bytesReceived() {
    return received;
  }

  void writeNumber(long number) {
    writer.writeNumber(number);
  }

  void writeName(String name) {
    writer.writeString(name);
  }

  void write(byte[] bytes) {
    writer.write(bytes, bytes.length);
  }

  /** Writes how much a key shares with the one before it, and the rest. */
  void writeKey(byte[] key) {
    int mismatch = Arrays.mismatch(key, lastWritten);
    int shared = mismatch < 0 ? key.length : mismatch;
    writer.writeNumber(shared);
    writer.writeBytes(Arrays.copyOfRange(key, shared, key.length));
    lastWritten = key;
  }

  void writeValue(Content value) {
    writer.writeNumber(value.length());
    value.writeTo(writer);
  }

  /** Ends a message. */
  void flush() {
    writer.finish();
    try {
      out.flush();
    } catch (IOException e) {
      throw brokenOutput(e);
    }
  }

  /** Waits for a message, and returns false if the peer has closed the link instead. */
  boolean hasMore() {
    return frame.hasRemaining() || nextFrame();
  }

  /** Reads a number from zero to {@code max}, which errors call {@code what}. */
  long readNumber(long max, String what) {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE - 1; shift += 7) {
      requireMore();
      int next = frame.get() & 0xFF;
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80) {
        if (value > max) {
          throw nonsense(what + " of " + value + ", where the limit is " + max);
        }
        return value;
      }
    }
    throw nonsense(what + " of more than 63 bits");
  }

  int readInt(int max, String what) {
    return (int) readNumber(max, what);
  }

  String readName() {
    byte[] bytes = read(readInt(MAX_NAME_BYTES, "a name's length"));
    try {
      return Require.name(Text.decode(bytes), "A name");
    } catch (InvalidArgumentException e) {
      throw nonsense("a name that is empty or not UTF-8");
    }
  }

  byte[] readKey() {
    int shared = readInt(lastRead.length, "a shared length");
    byte[] rest = read(readInt(MAX_KEY_BYTES - shared, "a key's length"));
    lastRead = Arrays.copyOf(lastRead, shared + rest.length);
    System.arraycopy(rest, 0, lastRead, shared, rest.length);
    return lastRead;
  }

  /** Reads so many bytes. The caller has bounded their number. */
  byte[] read(int length) {
    byte[] bytes = new byte[length];
    for (int done = 0; done < length; ) {
      requireMore();
      int count = Math.min(length - done, frame.remaining());
      frame.get(bytes, done, count);
      done += count;
    }
    return bytes;
  }

  /** Reads any number of bytes, a part at a time. */
  void read(long length, Consumer<byte[]> parts) {
    for (long done = 0; done < length; done += Content.CHUNK) {
      parts.accept(read((int) Math.min(Content.CHUNK, length - done)));
    }
  }

  /** Returns the error for a peer that sent {@code what}. */
  SyncException nonsense(String what) {
    return new SyncException("The peer broke the protocol: it sent " + what, null);
  }

  /** Tells the peer why this side gives up, and closes the link. */
  void abandon(Throwable failure) {
    if (usable) {
      usable = false;
      String text =
          failure instanceof TrothException
              ? String.valueOf(failure.getMessage())
              : failure.toString();
      byte[] bytes = text.substring(0, Math.min(text.length(), MAX_ERROR_CHARS)).getBytes(UTF_8);
      Cleanup.after(failure, () -> send(ERROR, bytes, bytes.length));
    }
    Cleanup.after(failure, this);
  }

  @Override
  public void close() {
    usable = false;
    try (in) {
      out.close();
    } catch (IOException e) {
      throw broken(e);
    }
  }

  private void send(int kind, byte[] bytes, int length) {
    try {
      out.write(
          ByteBuffer.allocate(HEADER + length)
              .put((byte) kind)
              .putChar((char) length)
              .put(bytes, 0, length)
              .array());
      sent += HEADER + length;
    } catch (IOException e) {
      throw brokenOutput(e);
    }
  }

  private void requireMore() {
    if (!hasMore()) {
      throw cut();
    }
  }

  private boolean nextFrame() {
    byte[] header = receive(HEADER);
    if (header.length == 0) {
      return false;
    }
    int kind = header[0] & 0xFF;
    if (kind != DATA && kind != ERROR) {
      throw new SyncException(
          "The peer does not speak Troth's protocol: it sent "
              + Text.quote(new String(header, ISO_8859_1))
              + ". Make sure that nothing else writes to the link, such as a login script",
          null);
    }
    if (header.length < HEADER) {
      throw cut();
    }
    int length = Bytes.getU16(header, 1);
    if (length == 0 || length > MAX_FRAME) {
      throw nonsense("a frame of " + length + " bytes");
    }
    byte[] payload = receive(length);
    if (payload.length < length) {
      throw cut();
    }
    if (kind == ERROR) {
      usable = false;
      throw new SyncException("The peer gave up: " + Text.escape(new String(payload, UTF_8)), null);
    }
    frame = ByteBuffer.wrap(payload);
    return true;
  }

  private byte[] receive(int length) {
    try {
      byte[] bytes = in.readNBytes(length);
      received += bytes.length;
      return bytes;
    } catch (IOException e) {
      throw broken(e);
    }
  }

  /** A peer that stopped reading may have left its reason. */
  private SyncException brokenOutput(IOException cause) {
    try {
      if (usable && in.available() >= HEADER) {
        nextFrame();
      }
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
    return broken(cause);
  }

  private SyncException broken(IOException cause) {
    usable = false;
    return new SyncException(
        "The link to the peer failed: " + Text.escape(cause.toString()), cause);
  }

  private SyncException cut() {
    usable = false;
    return new SyncException("The peer closed the link in the middle of an exchange", null);
  }
}
