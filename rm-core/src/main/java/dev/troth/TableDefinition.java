package dev.troth;

import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import org.jspecify.annotations.Nullable;

/**
 * What a store records of a table.
 *
 * @param name the table's name
 * @param kind its structure, such as {@code tree}
 * @param keyCodec the name of the codec of its keys
 * @param valueCodec the name of the codec of its values
 */
public record TableDefinition(String name, String kind, String keyCodec, String valueCodec) {

  /** Refuses any part that is not 1 to 255 bytes of UTF-8. */
  public TableDefinition {
    Require.name(name, "A table's name");
    Require.name(kind, "A table's kind");
    Require.name(keyCodec, "A codec's name");
    Require.name(valueCodec, "A codec's name");
  }

  @Override
  public String toString() {
    return Text.quote(name)
        + " ("
        + Text.escape(kind + " of " + keyCodec + " to " + valueCodec)
        + ")";
  }

  // Not the generated method, which leaves this class in a static cache of the JDK and so keeps its
  // loader alive.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TableDefinition that
        && name.equals(that.name)
        && kind.equals(that.kind)
        && keyCodec.equals(that.keyCodec)
        && valueCodec.equals(that.valueCodec);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }
}
