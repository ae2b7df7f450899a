package dev.troth.cli.dump;

import dev.troth.Codec;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Tuple;

/**
 * The kinds and codecs of a dump's tables. The other tools refuse unknown header lines, so these
 * travel as a database of their own, which comes first. Its name keeps it there when they dump it
 * again.
 */
final class Definitions {
  static final String DATABASE = "!troth.tables";

  private static final Codec<Tuple> CODEC = Tuple.codec(Codec.STRING, Codec.STRING, Codec.STRING);

  private Definitions() {}

  static TableDefinition plain(String name) {
    return TableSpec.tree(name, Codec.BYTES, Codec.BYTES).definition();
  }

  static byte[] encode(TableDefinition table) {
    return CODEC.encode(Tuple.of(table.kind(), table.keyCodec(), table.valueCodec()));
  }

  static TableDefinition decode(byte[] name, byte[] value) {
    Tuple fields = CODEC.decode(value);
    return new TableDefinition(
        Codec.STRING.decode(name),
        fields.get(0, String.class),
        fields.get(1, String.class),
        fields.get(2, String.class));
  }
}
