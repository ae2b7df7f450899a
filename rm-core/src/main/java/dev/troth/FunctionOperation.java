package dev.troth;

import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** An operation made of a function. */
record FunctionOperation<V, A>(
    String name,
    Codec<V> values,
    Codec<A> arguments,
    BiFunction<@Nullable V, A, @Nullable V> function)
    implements Operation<V, A> {

  @Override
  public @Nullable V apply(@Nullable V value, A argument) {
    return function.apply(value, argument);
  }

  // Not the generated method, which would keep this class's loader alive.
  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}
