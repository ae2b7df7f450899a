package dev.troth.cli.dump;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * A dump's text as bytes with plain line feeds, whatever gzip, Windows or an editor has made of it.
 * This is the one place that knows of those.
 */
final class DumpInput implements AutoCloseable {
  static final int END = -1;

  private static final int MAX_LINE = 4096;
  private static final int BUFFER = 1 << 16;

  private final InputStream file;
  private final byte[] buffer = new byte[BUFFER];
  private InputStream in;
  private @Nullable Reader utf16;
  private int position;
  private int limit;
  private boolean afterReturn;
  private long line = 1;

  DumpInput(InputStream file) {
    this.file = file;
    this.in = file;
  }

  /** Finds out how the text is packed. */
  void open() throws IOException {
    try {
      in = new PushbackInputStream(in, 3);
      if (start()[0] == 0x1F && start()[1] == (byte) 0x8B) {
        in = new PushbackInputStream(new GZIPInputStream(in, BUFFER), 3);
      }
      byte[] start = start();
      int first = (start[0] & 0xFF) << 8 | (start[1] & 0xFF);
      if (first == 0xEFBB && start[2] == (byte) 0xBF) {
        in.skipNBytes(3);
      } else if (first == 0xFEFF || first == 0xFFFE || (start[0] == 0) != (start[1] == 0)) {
        utf16 = new InputStreamReader(in, (start[1] == 0 ? UTF_16LE : UTF_16).newDecoder());
      }
    } catch (ZipException | EOFException e) {
      throw unpackable(e);
    }
  }

  long line() {
    return line;
  }

  int peek() throws IOException {
    while (position < limit || fill()) {
      if (!afterReturn || buffer[position] != '\n') {
        return buffer[position] == '\r' ? '\n' : buffer[position] & 0xFF;
      }
      afterReturn = false;
      position++;
    }
    return END;
  }

  int read() throws IOException {
    int next = peek();
    if (next != END) {
      afterReturn = buffer[position++] == '\r';
      line += next == '\n' ? 1 : 0;
    }
    return next;
  }

  /** Returns the next so many bytes, or all that are left, a character for each. Reads none. */
  String ahead(int count) throws IOException {
    if (peek() != END && limit - position < count) {
      System.arraycopy(buffer, position, buffer, 0, limit - position);
      limit -= position;
      position = 0;
      boolean more = true;
      while (more && limit < count) {
        more = append();
      }
    }
    return new String(buffer, position, Math.min(count, limit - position), ISO_8859_1);
  }

  boolean atLineEnd() throws IOException {
    return peek() == '\n' || peek() == END;
  }

  /** Reads up to the end of a short line, a character for each byte, and stays on that line. */
  String restOfLine() throws IOException {
    StringBuilder text = new StringBuilder();
    while (!atLineEnd()) {
      if (text.length() == MAX_LINE) {
        throw error("expected a line of at most " + MAX_LINE + " bytes");
      }
      text.append((char) read());
    }
    return text.toString();
  }

  /** Passes blanks and empty lines, and returns whether anything follows. */
  boolean skipBlanks() throws IOException {
    while (peek() == '\n' || peek() == ' ' || peek() == '\t') {
      read();
    }
    return peek() != END;
  }

  void expect(String text) throws IOException {
    for (int i = 0; i < text.length(); i++) {
      if (peek() != text.charAt(i)) {
        throw unexpected(text.equals("\n") ? "the end of the line" : text.strip());
      }
      read();
    }
  }

  long readNumber() throws IOException {
    long number = 0;
    do {
      if (peek() < '0' || peek() > '9' || number > Long.MAX_VALUE / 100) {
        throw unexpected("a length");
      }
      number = 10 * number + read() - '0';
    } while (peek() >= '0' && peek() <= '9');
    return number;
  }

  int readHexByte() throws IOException {
    return readHexDigit() << 4 | readHexDigit();
  }

  BadDumpException unexpected(String wanted) throws IOException {
    int next = peek();
    if (next == END) {
      return error("the file ends where " + wanted + " should be, so it is truncated");
    }
    return error(
        "expected "
            + wanted
            + ", but found "
            + (next == '\n'
                ? "the end of the line"
                : next >= ' ' && next <= '~'
                    ? "'" + (char) next + "'"
                    : "the byte 0x%02x".formatted(next)));
  }

  BadDumpException error(String cause) {
    return new BadDumpException(line, cause);
  }

  @Override
  public void close() throws IOException {
    try (file) {
      in.close();
    }
  }

  private int readHexDigit() throws IOException {
    if (!HexFormat.isHexDigit(peek())) {
      throw unexpected("a hex digit");
    }
    return HexFormat.fromHexDigit(read());
  }

  private byte[] start() throws IOException {
    byte[] start = in.readNBytes(3);
    ((PushbackInputStream) in).unread(start);
    byte[] padded = {' ', ' ', ' '};
    System.arraycopy(start, 0, padded, 0, start.length);
    return padded;
  }

  private boolean fill() throws IOException {
    position = 0;
    limit = 0;
    return append();
  }

  /** Adds to a buffer that is nearly empty, and returns false at the end of the file. */
  private boolean append() throws IOException {
    try {
      int count = utf16 == null ? in.read(buffer, limit, BUFFER - limit) : transcode(utf16);
      limit += Math.max(0, count);
      return count > 0;
    } catch (ZipException | EOFException | CharacterCodingException e) {
      throw unpackable(e);
    }
  }

  /** Gives UTF-8, which is what the dump was before it became UTF-16. */
  private int transcode(Reader reader) throws IOException {
    char[] chars = new char[BUFFER / 4];
    int count = reader.read(chars, 0, chars.length - 1);
    if (count > 0 && Character.isHighSurrogate(chars[count - 1])) {
      chars[count++] = (char) reader.read();
    }
    byte[] bytes = new String(chars, 0, Math.max(0, count)).getBytes(UTF_8);
    System.arraycopy(bytes, 0, buffer, limit, bytes.length);
    return bytes.length;
  }

  private BadDumpException unpackable(IOException cause) {
    return error(
        cause instanceof CharacterCodingException
            ? "the UTF-16 is truncated or malformed here or soon after"
            : "the gzip data is truncated or damaged");
  }
}
