package dev.troth;

import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A key of several fields. Immutable, if the fields are.
 *
 * <p>With the codec of {@link #codec}, tuples sort by their first field, then by the second, and so
 * on. A tuple of leading fields is a prefix of all that begin with those fields, for {@link
 * Range#prefix} and {@link Range#prefixes}.
 */
public final class Tuple {
  private final Object[] fields;

  private Tuple(Object[] fields) {
    this.fields = fields;
  }

  /** Makes a tuple of fields that are not null. */
  public static Tuple of(Object... fields) {
    Object[] copy = Require.present(fields, "The fields").clone();
    for (Object field : copy) {
      Require.present(field, "A tuple's field");
    }
    return new Tuple(copy);
  }

  /**
   * Returns a codec for tuples of these fields, or of the first so many of them. Its name is made
   * of theirs, as in {@code tuple(string,long)}.
   */
  public static Codec<Tuple> codec(Codec<?>... fields) {
    return new TupleCodec(Require.present(fields, "The codecs"));
  }

  /** Returns the number of fields. */
  public int size() {
    return fields.length;
  }

  /**
   * Returns a field, counted from zero.
   *
   * @throws InvalidArgumentException if there is no such field, or it has another type
   */
  public <T> T get(int index, Class<T> type) {
    if (index < 0
        || index >= fields.length
        || !Require.present(type, "The type").isInstance(fields[index])) {
      throw new InvalidArgumentException(
          "The tuple " + Text.quote(toString()) + " has no field " + index + " of " + type);
    }
    return type.cast(fields[index]);
  }

  /** Compares the fields, and arrays by their content. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tuple that && Arrays.deepEquals(fields, that.fields);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(fields);
  }

  @Override
  public String toString() {
    return Arrays.stream(fields)
        .map(field -> field instanceof byte[] bytes ? Text.hex(bytes) : field.toString())
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
