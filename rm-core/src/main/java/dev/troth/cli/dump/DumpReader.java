package dev.troth.cli.dump;

import java.io.IOException;
import java.io.OutputStream;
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

  /** Tells the format by the first byte. */
  static DumpReader recognise(DumpInput in) throws IOException {
    in.open();
    in.skipBlanks();
    return switch (in.peek()) {
      case 'V' -> new DbDumpReader(in);
      case '#' -> new GdbmReader(in);
      case '{', DumpInput.END -> new TdbReader(in);
      case '!' ->
          throw in.error(
              "this is gdbm's binary form, which loses data at an empty item; dump again with gdbm_dump --format=ascii");
      default ->
          throw in.error(
              "this is not the output of db_dump, DbDump, mdb_dump, gdbm_dump or tdbdump; run the right one on the database");
    };
  }
}
