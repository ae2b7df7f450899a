package dev.troth;

import dev.troth.internal.io.Require;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A named function from a value and an argument to a new value, for {@link Table#apply}. The log
 * holds only the name and the argument, or the result if any of them or the old value has more than
 * 1 MiB. Register it with {@link StoreOptions.Builder#operations} or as a {@link
 * java.util.ServiceLoader} service.
 *
 * <p>It runs when it is called, again when the transaction commits, and perhaps again in recovery,
 * on any thread. So it must be thread-safe and deterministic, have no effect but its result, and
 * not use the store. If it throws on a later run the store stops, and opens again only with a
 * function that does not.
 *
 * @param <V> the type of the values
 * @param <A> the type of the argument
 */
public interface Operation<V, A> {

  /** Makes an operation of a function. See {@link #name} and {@link #apply}. */
  static <V, A> Operation<V, A> of(
      String name,
      Codec<V> values,
      Codec<A> arguments,
      BiFunction<@Nullable V, A, @Nullable V> function) {
    return new FunctionOperation<>(
        Require.name(name, "An operation's name"),
        Require.present(values, "The value codec"),
        Require.present(arguments, "The argument codec"),
        Require.present(function, "The function"));
  }

  /**
   * Returns the name that is logged: 1 to 255 bytes of UTF-8. Another function needs another name.
   */
  String name();

  /** Returns the codec of the values, which a table must have too. */
  Codec<V> values();

  /** Returns the codec of the argument. */
  Codec<A> arguments();

  /** Returns the new value. Null stands for no record, both as {@code value} and as the result. */
  @Nullable V apply(@Nullable V value, A argument);
}
