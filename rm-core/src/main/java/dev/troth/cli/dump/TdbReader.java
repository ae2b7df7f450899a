package dev.troth.cli.dump;

import java.io.IOException;
import java.io.OutputStream;

/** The output of tdbdump: four lines to a record, and nothing at all for an empty database. */
final class TdbReader implements DumpReader {
  private final DumpInput in;

  TdbReader(DumpInput in) {
    this.in = in;
  }

  @Override
  public void read(Sink sink) throws IOException {
    sink.section(null);
    while (in.skipBlanks()) {
      in.expect("{");
      in.skipBlanks();
      sink.record(out -> readItem("key(", out), out -> readItem("data(", out));
      in.expect("}");
    }
  }

  private void readItem(String opening, OutputStream out) throws IOException {
    in.expect(opening);
    long length = in.readNumber();
    in.expect(") = \"");
    long count = 0;
    for (; in.peek() != '"'; count++) {
      if (in.peek() < ' ' || in.peek() > '~') {
        throw in.unexpected("printable ASCII or the closing quote");
      }
      int next = in.read();
      out.write(next == '\\' ? in.readHexByte() : next);
    }
    if (count != length) {
      throw in.error("the item has " + count + " bytes, and " + length + " were announced");
    }
    in.read();
    in.skipBlanks();
  }
}
