package dev.troth.cli.dump;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The form that Berkeley DB, JE and LMDB share: sections of a header and a line for each key and
 * value.
 */
final class DbDumpReader implements DumpReader {
  private static final int MAX_HEADER_LINES = 100;

  private final DumpInput in;
  private boolean printable;
  private boolean lmdb;

  DbDumpReader(DumpInput in) {
    this.in = in;
  }

  @Override
  public void read(Sink sink) throws IOException {
    do {
      sink.section(readHeader());
      in.expect("\n");
      while (in.peek() == ' ') {
        sink.record(out -> readItem("a key", out), out -> readItem("the key's value", out));
      }
      if (in.peek() != 'D') {
        throw in.unexpected("a key after one space, or DATA=END");
      }
      in.expect("DATA=END");
    } while (in.skipBlanks());
  }

  /** Returns the database's name, or null. */
  private @Nullable String readHeader() throws IOException {
    in.expect("VERSION=");
    String version = in.restOfLine().strip();
    if (!version.equals("3") && !version.equals("2")) {
      throw in.error("the dump's version is \"" + version + "\", and only 2 and 3 are known");
    }
    Map<String, String> header = new HashMap<>();
    in.expect("\n");
    for (String line = in.restOfLine();
        !line.strip().equals("HEADER=END");
        line = in.restOfLine()) {
      String[] parts = line.split("=", 2);
      if (in.peek() == DumpInput.END) {
        throw in.unexpected("HEADER=END");
      }
      if (parts.length < 2 || line.startsWith(" ") || header.size() == MAX_HEADER_LINES) {
        throw in.error("expected name=value, or HEADER=END");
      }
      header.put(parts[0], parts[0].matches("database|format") ? parts[1] : parts[1].strip());
      in.read();
    }
    String format = header.getOrDefault("format", "missing").strip();
    printable = format.equals("print");
    lmdb = header.containsKey("mapsize");
    if (!printable && !format.equals("bytevalue")) {
      throw in.error("the header's format is " + format + ", and not bytevalue or print");
    }
    if (printable && !format.equals(header.get("format"))) {
      throw in.error(
          "spaces were added to the lines, and in the print form they would count as data");
    }
    if (!header.getOrDefault("type", "btree").matches("btree|hash")
        && !"1".equals(header.get("keys"))) {
      throw in.error(
          "this dump of a "
              + header.get("type")
              + " database lacks the record numbers; dump again with db_dump -k");
    }
    String name = header.get("database");
    return name == null ? null : decodeName(name);
  }

  /** LMDB writes a name raw, and Berkeley DB as it prints a key. */
  private String decodeName(String raw) {
    String bytes =
        lmdb
            ? raw
            : Pattern.compile("\\\\(\\\\|\\p{XDigit}{2})")
                .matcher(raw)
                .replaceAll(
                    escape ->
                        Matcher.quoteReplacement(
                            escape.group(1).equals("\\")
                                ? "\\"
                                : Character.toString(HexFormat.fromHexDigits(escape.group(1)))));
    try {
      return Codec.STRING.decode(bytes.getBytes(ISO_8859_1));
    } catch (InvalidArgumentException e) {
      throw in.error("the database's name is not UTF-8");
    }
  }

  private void readItem(String what, OutputStream out) throws IOException {
    if (in.peek() != ' ') {
      throw in.unexpected(what + " after one space");
    }
    in.read();
    while (!in.atLineEnd() && (printable || in.peek() != ' ')) {
      out.write(!printable ? in.readHexByte() : in.peek() == '\\' ? readEscape() : readPrinted());
    }
    while (in.peek() == ' ') {
      in.read();
    }
    in.expect("\n");
  }

  /** The tools escape all else, so another byte means that the file was re-encoded or edited. */
  private int readPrinted() throws IOException {
    if (in.peek() < ' ' || in.peek() > '~') {
      throw in.unexpected("printable ASCII");
    }
    return in.read();
  }

  private int readEscape() throws IOException {
    in.read();
    if (!lmdb) {
      return in.peek() == '\\' ? in.read() : in.readHexByte();
    }
    // Before 0.9.25 LMDB left a backslash single, so only what it would have escaped is safe to
    // read.
    int first = HexFormat.isHexDigit(in.peek()) ? HexFormat.fromHexDigit(in.read()) : -1;
    int value =
        first >= 0 && HexFormat.isHexDigit(in.peek())
            ? first << 4 | HexFormat.fromHexDigit(in.read())
            : '\\';
    if (value >= ' ' && value <= '~') {
      throw in.peek() == DumpInput.END
          ? in.unexpected("the rest of an escape")
          : in.error(
              "a backslash in LMDB's print form is ambiguous; make a hex dump, with mdb_dump and no -p");
    }
    return value;
  }
}
