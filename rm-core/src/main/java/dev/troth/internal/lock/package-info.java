/**
 * Locks on tables, keys and key ranges, for nested owners, with deadlock detection.
 *
 * <p>An owner never conflicts with its ancestors. A lock on part of a table implies an intent lock
 * on the whole. Requests are served in order of arrival, except where that would close a cycle or
 * hold them behind a transaction in doubt. The lock manager's monitor guards everything here. No
 * thread waits inside it, and nothing that is called under it leaves this package.
 *
 * <p>An Error may cut any step short. So an owner notes a lock before it holds it and forgets it
 * only after it has let go, which lets a release be repeated until it has freed everything. And
 * each waiting thread looks at its own request at intervals, in case nobody else has.
 */
@NullMarked
package dev.troth.internal.lock;

import org.jspecify.annotations.NullMarked;
