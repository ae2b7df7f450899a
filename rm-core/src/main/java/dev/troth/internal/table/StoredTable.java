package dev.troth.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.TableDefinition;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.spi.Pages;

/** An entry of the catalog, under the table's name as its key. */
record StoredTable(TableDefinition definition, long root) {

  static byte[] key(String name) {
    return name.getBytes(UTF_8);
  }

  static StoredTable decode(byte[] key, byte[] value, Pages pages) {
    ByteReader in =
        ByteReader.of(
            value,
            detail -> pages.damaged(Catalog.ROOT, "leads to a catalog entry that " + detail));
    StoredTable table =
        new StoredTable(Definitions.read(new String(key, UTF_8), in), in.readNumber());
    in.finish();
    return table;
  }

  byte[] encode() {
    return ByteWriter.toArray(
        out -> {
          Definitions.write(definition, out);
          out.writeNumber(root);
        });
  }
}
