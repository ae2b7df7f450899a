package dev.troth.cli.dump;

import java.io.IOException;
import java.io.OutputStream;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The reader of one format. */
interface DumpReader {

  /** Takes what a dump holds. */
  interface Sink {
    /** Begins a database, whose name is null if the dump gives none. */
    void section(@Nullable String name) throws IOException;

    /** Takes a record, and reads its key and then its value. */
    void record(Item key, Item value) throws IOException;
  }

  /** A key or a value that is next in the dump. */
  interface Item {
    void copyTo(OutputStream out) throws IOException;
  }

  void read(Sink sink) throws IOException;

  /** Tells the format by the words with which the dump begins. */
  static DumpReader recognise(DumpInput in) throws IOException {
    in.open();
    in.skipBlanks();
    String start = in.ahead(256).replaceAll("\\s", "");
    if (begins(start, "{key(")) {
      return new TdbReader(in);
    }
    if (begins(start, "VERSION=")) {
      return new DbDumpReader(in);
    }
    if (begins(start, "#GDBMdumpfile")) {
      return new GdbmReader(in);
    }
    if (in.ahead(2).strip().equals("!")) {
      throw in.error(
          "this is gdbm's binary form, which loses data at an empty item; dump again with gdbm_dump --format=ascii");
    }
    if (start.startsWith("TROTHDAT")) {
      throw in.error(
          "this is a Troth data file; use troth dump on its directory, or troth restore");
    }
    throw in.error(
        (start.matches("(?s)\\[?\\{[\"}].*") ? "this is JSON, and not" : "this is not")
            + " the output of db_dump, DbDump, mdb_dump, gdbm_dump or tdbdump; run the right one on the database."
            + " It begins with "
            + spelt(in.ahead(20)));
  }

  /** Shows what an editor or a terminal may have put there unseen. */
  private static String spelt(String bytes) {
    return bytes
        .chars()
        .mapToObj(c -> c >= ' ' && c <= '~' ? Character.toString(c) : "\\x%02x".formatted(c))
        .collect(Collectors.joining("", "\"", "\""));
  }

  /** A file that ends within the words is that format's too, whose reader calls it truncated. */
  private static boolean begins(String start, String words) {
    return start.startsWith(words) || words.startsWith(start);
  }
}
