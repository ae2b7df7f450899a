package dev.troth.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.StoreDamagedException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decodes what a {@link ByteWriter} wrote. Whatever does not parse is reported as damage. */
public final class ByteReader {

  /** Gives the fragments of one message. */
  public interface Source {
    /** Returns the next fragment, or null after the last. */
    byte @Nullable [] next();

    /** Returns the error for a message that does not parse. */
    StoreDamagedException damaged(String detail);
  }

  private final Source source;
  private final long maxLength;
  private byte[] fragment = {};
  private int position;

  /** Reads a message of at most {@code maxLength} bytes, which bounds what a bad length costs. */
  public ByteReader(Source source, long maxLength) {
    this.source = source;
    this.maxLength = maxLength;
  }

  /** Reads a message that is whole in one array. */
  public static ByteReader of(byte[] message, Function<String, StoreDamagedException> damage) {
    Source none =
        new Source() {
          @Override
          public byte @Nullable [] next() {
            return null;
          }

          @Override
          public StoreDamagedException damaged(String detail) {
            return damage.apply(detail);
          }
        };
    ByteReader reader = new ByteReader(none, message.length);
    reader.fragment = message;
    return reader;
  }

  public int readByte() {
    requireMore();
    return fragment[position++] & 0xFF;
  }

  public boolean readBoolean() {
    int value = readByte();
    if (value > 1) {
      throw damaged("has " + value + " where 0 or 1 belongs");
    }
    return value == 1;
  }

  public long readNumber() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = readByte();
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw damaged("has a number of more than 64 bits");
  }

  /** Reads the number of bytes that follow. */
  public long readLength() {
    return readLength(maxLength);
  }

  private long readLength(long limit) {
    long length = readNumber();
    if (length < 0 || length > limit) {
      throw damaged("has a field of " + length + " bytes, more than it can hold");
    }
    return length;
  }

  public byte[] readBytes() {
    byte[] bytes = new byte[(int) readLength(Math.min(maxLength, Integer.MAX_VALUE - 8))];
    read(bytes, 0, bytes.length);
    return bytes;
  }

  /** Reads bytes that have no length before them. */
  public void read(byte[] into, int offset, int count) {
    for (int done = 0; done < count; ) {
      requireMore();
      int part = Math.min(count - done, fragment.length - position);
      System.arraycopy(fragment, position, into, offset + done, part);
      position += part;
      done += part;
    }
  }

  public String readString() {
    return new String(readBytes(), UTF_8);
  }

  /** Passes over what is left of the message. */
  public void skipRest() {
    while (hasMore()) {
      position = fragment.length;
    }
  }

  /** Verifies that the whole message was read. */
  public void finish() {
    if (hasMore()) {
      throw damaged("has bytes after its end");
    }
  }

  /** Returns the error for this message, with {@code detail} as the rest of a sentence about it. */
  public StoreDamagedException damaged(String detail) {
    return source.damaged(detail);
  }

  private void requireMore() {
    if (!hasMore()) {
      throw damaged("ends too soon");
    }
  }

  private boolean hasMore() {
    while (position == fragment.length) {
      byte[] next = source.next();
      if (next == null) {
        return false;
      }
      fragment = next;
      position = 0;
    }
    return true;
  }
}
