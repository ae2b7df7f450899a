package dev.troth.internal.lock;

import dev.troth.TableDefinition;
import dev.troth.internal.io.KeySpan;

/** What of a table is locked. */
public sealed interface Target {
  Target WHOLE = new Whole();

  /** The table itself, whether or not it exists. */
  record Whole() implements Target {}

  /** One key, whether or not it has a value. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Key(byte[] key) implements Target {}

  /** All keys of a span, present or not. Only ever locked shared. */
  record Span(KeySpan span) implements Target {}

  /** The right to create the table so. Conflicts only with a different definition. */
  record Definition(TableDefinition definition) implements Target {}
}
