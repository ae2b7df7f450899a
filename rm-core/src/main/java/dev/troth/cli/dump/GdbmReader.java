package dev.troth.cli.dump;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Base64;

/** The text form of gdbm_dump: comments, each key and value as a length and base64, and a count. */
final class GdbmReader implements DumpReader {
  private static final String LENGTH = "#:len=";
  private static final String COUNT = "#:count=";

  private final DumpInput in;

  GdbmReader(DumpInput in) {
    this.in = in;
  }

  @Override
  public void read(Sink sink) throws IOException {
    in.expect("# GDBM dump file");
    in.restOfLine();
    sink.section(null);
    long records = 0;
    String line = nextMark();
    for (; !line.startsWith(COUNT); line = nextMark()) {
      if (line.startsWith(LENGTH)) {
        long length = number(line, LENGTH);
        sink.record(
            out -> readBase64(length, out), out -> readBase64(number(nextMark(), LENGTH), out));
        records++;
      }
    }
    if (number(line, COUNT) != records) {
      throw in.error("the dump counts " + number(line, COUNT) + " records, but has " + records);
    }
    while (in.skipBlanks()) {
      in.expect("# ");
      in.restOfLine();
    }
  }

  /** Reads a line that begins with the mark of comments and fields. */
  private String nextMark() throws IOException {
    in.skipBlanks();
    if (in.peek() != '#') {
      throw in.unexpected(LENGTH + " or " + COUNT);
    }
    return in.restOfLine().strip();
  }

  private long number(String line, String field) throws IOException {
    if (!line.matches(field + "\\d{1,18}")) {
      throw in.peek() == DumpInput.END
          ? in.unexpected(field + " and a number")
          : in.error("expected " + field + " and a number");
    }
    return Long.parseLong(line.substring(field.length()));
  }

  private void readBase64(long length, OutputStream out) throws IOException {
    byte[] group = new byte[4];
    byte[] bytes = new byte[3];
    for (long rest = length; rest > 0; rest -= bytes.length) {
      for (int i = 0; i < group.length; i++) {
        if (!in.skipBlanks() || in.peek() == '#') {
          throw in.unexpected("the rest of " + length + " bytes in base64");
        }
        group[i] = (byte) in.read();
      }
      int count;
      try {
        count = Base64.getDecoder().decode(group, bytes);
      } catch (IllegalArgumentException e) {
        throw in.error("this is not base64");
      }
      if (count != Math.min(rest, bytes.length)) {
        throw in.error("the base64 does not have the " + length + " bytes that were announced");
      }
      out.write(bytes, 0, count);
    }
  }
}
