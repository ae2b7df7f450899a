package dev.troth.internal.txn;

import dev.troth.InvalidStateException;
import dev.troth.Operation;
import dev.troth.internal.io.Text;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.Registry;
import dev.troth.internal.txn.writes.Change;
import org.jspecify.annotations.Nullable;

/** Runs registered operations on encoded values. Calls, commits and recovery all come here. */
public final class Operations {
  private final Registry<Operation<?, ?>> registry;

  public Operations(Registry<Operation<?, ?>> registry) {
    this.registry = registry;
  }

  Operation<?, ?> find(String name) {
    return registry.get(name);
  }

  /** Returns the new value, or null for none. Whatever the user's code throws passes through. */
  static <V, A> @Nullable Content run(
      Operation<V, A> operation, @Nullable Content value, byte[] argument) {
    V result =
        operation.apply(
            value == null ? null : Coding.decode(operation.values(), value.toArray()),
            Coding.decode(operation.arguments(), argument.clone()));
    return result == null
        ? null
        : Content.of(
            Coding.encode(
                operation.values(),
                result,
                Content.MAX_ARRAY_BYTES,
                "result",
                "operation",
                operation.name()));
  }

  /** Runs a call that is in the log, and so has succeeded before. */
  @Nullable Content repeat(Change.Call call, @Nullable Content value) {
    Operation<?, ?> operation = find(call.operation());
    // Read here, so that a damaged page is not taken for a fault of the operation.
    Content whole = value == null ? null : Content.of(value.toArray());
    try {
      return run(operation, whole, call.argument());
    } catch (RuntimeException e) {
      throw new InvalidStateException(
          "The operation "
              + Text.quote(call.operation())
              + " failed on a call that it had accepted. Register the deterministic function that it was then: "
              + Text.escape(e.toString()),
          e);
    }
  }
}
