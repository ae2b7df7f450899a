package dev.troth.sync;

import dev.troth.internal.io.Require;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Settles a merge's conflicts. It is called on the thread of the run, which ends with whatever it
 * throws.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
@FunctionalInterface
public interface Resolver<K, V> {

  /** Prefers the value with the higher version, and leaves two of the same version unresolved. */
  static <K, V> Resolver<K, V> higherVersion(ToLongFunction<? super V> version) {
    Require.present(version, "The version");
    return (key, here, there) -> {
      int order = Long.compare(version.applyAsLong(here), version.applyAsLong(there));
      return order == 0 ? null : order > 0 ? here : there;
    };
  }

  /** Returns the value that both stores should have, or null to leave each its own. */
  @Nullable V resolve(K key, V here, V there);
}
