package dev.troth.internal.table;

import dev.troth.InvalidArgumentException;
import dev.troth.TableDefinition;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import org.jspecify.annotations.Nullable;

/** How a table's definition is stored, apart from its name, and compared. */
public final class Definitions {
  private Definitions() {}

  public static void write(TableDefinition definition, ByteWriter out) {
    out.writeString(definition.kind());
    out.writeString(definition.keyCodec());
    out.writeString(definition.valueCodec());
  }

  public static TableDefinition read(String name, ByteReader in) {
    try {
      return new TableDefinition(name, in.readString(), in.readString(), in.readString());
    } catch (InvalidArgumentException e) {
      throw in.damaged("has a malformed table definition: " + e.getMessage());
    }
  }

  /** Refuses a spec that contradicts the table's definition, if it has one. */
  public static void verify(TableDefinition wanted, @Nullable TableDefinition actual) {
    if (actual != null && !actual.equals(wanted)) {
      throw new InvalidArgumentException(
          "The spec "
              + wanted
              + " contradicts the table "
              + actual
              + ". Use the table's own kind and codecs, or drop it first");
    }
  }
}
