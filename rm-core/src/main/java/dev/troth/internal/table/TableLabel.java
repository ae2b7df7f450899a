package dev.troth.internal.table;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import dev.troth.TableDefinition;
import dev.troth.Tuple;
import dev.troth.internal.io.Text;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How a message names a table and its keys: through their codec if it is built in, or in hex. */
public final class TableLabel {
  static final TableLabel CATALOG = new TableLabel("the list of tables", Codec.STRING);
  static final TableLabel SYSTEM = new TableLabel("the engine's own records", Codec.BYTES);

  private final String subject;
  private final Codec<?> keys;

  private TableLabel(String subject, Codec<?> keys) {
    this.subject = subject;
    this.keys = keys;
  }

  public static TableLabel of(TableDefinition table) {
    return new TableLabel(
        "the table " + Text.quote(table.name()),
        Codec.builtIn(table.keyCodec()).orElse(Codec.BYTES));
  }

  /** Returns words such as {@code the key "rent"}. */
  public String key(byte[] key) {
    try {
      return "the key " + show(keys.decode(key.clone()));
    } catch (InvalidArgumentException e) {
      return "the key " + Text.hex(key);
    }
  }

  /** Returns words such as {@code the table "accounts"}. */
  @Override
  public String toString() {
    return subject;
  }

  private static String show(Object value) {
    if (value instanceof Tuple tuple) {
      return IntStream.range(0, tuple.size())
          .mapToObj(index -> show(tuple.get(index, Object.class)))
          .collect(Collectors.joining(", ", "(", ")"));
    }
    if (value instanceof byte[] bytes) {
      return Text.hex(bytes);
    }
    return value instanceof String text ? Text.quote(text) : value.toString();
  }
}
