/**
 * Transactions: reads and writes, nesting, savepoints, prepared transactions and the commit path.
 *
 * <p>A transaction's writes stay in its write set until the log applies them, so the pages only
 * ever hold committed data and nothing is undone. A transaction keeps its locks until after that
 * apply.
 *
 * <p>Locks are taken in this order: a family's mutex, the tables' latch, the lock manager's
 * monitor. No thread waits for a key lock or for the log while it holds a family's mutex.
 */
@NullMarked
package dev.troth.internal.txn;

import org.jspecify.annotations.NullMarked;
