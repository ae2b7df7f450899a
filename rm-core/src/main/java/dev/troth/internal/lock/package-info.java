/**
 * Locks on tables, keys and key ranges, for nested owners, with deadlock detection.
 *
 * <p>An owner never conflicts with its ancestors. A lock on part of a table implies an intent lock
 * on the whole. Requests are served in order of arrival, except where that would close a cycle or
 * hold them behind a transaction in doubt. One mutex guards everything here, and nothing that is
 * called under it leaves this package.
 */
@NullMarked
package dev.troth.internal.lock;

import org.jspecify.annotations.NullMarked;
