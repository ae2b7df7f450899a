/**
 * Write sets: what a transaction has changed, on the heap or spilled to a scratch file, and the
 * stream of changes as which it goes to the log and the tables.
 *
 * <p>All write sets of a family share one {@link dev.troth.internal.txn.writes.Scratch}, and are
 * guarded by the family's mutex until the commit path takes them over. What is written to the
 * scratch file stays readable until the family ends.
 */
@NullMarked
package dev.troth.internal.txn.writes;

import org.jspecify.annotations.NullMarked;
