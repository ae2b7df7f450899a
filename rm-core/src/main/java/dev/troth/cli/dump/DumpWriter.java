package dev.troth.cli.dump;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.InvalidArgumentException;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes db_dump's hex form. */
public final class DumpWriter {
  private static final int PART = 1 << 15;

  private final OutputStream out;
  private final long mapSize;

  /** A map size other than zero makes it a dump for mdb_load. */
  public DumpWriter(OutputStream out, long mapSize) {
    this.out = out;
    this.mapSize = mapSize;
  }

  public void writeOne(Snapshot snapshot, TableDefinition table) throws IOException {
    writeSection(snapshot, table, null);
  }

  public void writeAll(Snapshot snapshot) throws IOException {
    List<TableDefinition> tables = snapshot.tables();
    for (TableDefinition table : tables) {
      if (table.name().equals(Definitions.DATABASE)
          || (mapSize > 0 && table.name().chars().anyMatch(Character::isISOControl))) {
        throw new InvalidArgumentException(
            "A dump cannot name the table " + table + ". Dump each table alone, with --table");
      }
    }
    if (tables.isEmpty()
        || !tables.stream().allMatch(table -> table.equals(Definitions.plain(table.name())))) {
      writeHeader(Definitions.DATABASE);
      for (TableDefinition table : tables) {
        writeItem(new ByteArrayInputStream(Codec.STRING.encode(table.name())));
        writeItem(new ByteArrayInputStream(Definitions.encode(table)));
      }
      write("DATA=END\n");
    }
    for (TableDefinition table : tables) {
      writeSection(snapshot, table, table.name());
    }
  }

  private void writeSection(Snapshot snapshot, TableDefinition definition, @Nullable String name)
      throws IOException {
    writeHeader(name);
    ReadableTable<byte[], byte[]> table = snapshot.table(TableSpec.raw(definition));
    try (Cursor<byte[], byte[]> cursor = table.scan()) {
      while (cursor.next()) {
        writeItem(new ByteArrayInputStream(cursor.key()));
        writeItem(requireNonNull(table.openInput(cursor.key())));
      }
    }
    write("DATA=END\n");
  }

  private void writeHeader(@Nullable String name) throws IOException {
    write("VERSION=3\nformat=bytevalue\n");
    if (name != null) {
      write("database=" + (mapSize > 0 ? name : escape(name)) + "\n");
    }
    write("type=btree\n" + (mapSize > 0 ? "mapsize=" + mapSize + "\n" : "") + "HEADER=END\n");
  }

  private void writeItem(InputStream item) throws IOException {
    try (item) {
      out.write(' ');
      while (item.available() > 0) {
        write(HexFormat.of().formatHex(item.readNBytes(Math.min(PART, item.available()))));
      }
      out.write('\n');
    }
  }

  private static String escape(String name) {
    StringBuilder escaped = new StringBuilder();
    for (byte next : name.getBytes(UTF_8)) {
      escaped.append(
          next == '\\'
              ? "\\\\"
              : next >= ' ' && next <= '~'
                  ? Character.toString(next)
                  : "\\" + HexFormat.of().toHexDigits(next));
    }
    return escaped.toString();
  }

  private void write(String text) throws IOException {
    out.write(text.getBytes(UTF_8));
  }
}
