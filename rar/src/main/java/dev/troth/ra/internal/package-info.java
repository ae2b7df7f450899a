/**
 * The connection contracts. Not for users.
 *
 * <p>Four things have four lives. A {@code StoreSlot} keeps a store open as long as the adapter
 * runs. A {@code StoreConnection} sits in the server's pool until it is destroyed or its store
 * fails. A {@code Lease} is one turn of that connection outside the pool, with an XA session of its
 * own. A {@code Handle} is what the application holds, and reaches the store only through a lease.
 * So a handle that is kept too long finds a closed session, and never the next user's transaction.
 *
 * <p>Servers call back from their listeners, so no lock is held while one is told of an event.
 */
@NullMarked
package dev.troth.ra.internal;

import org.jspecify.annotations.NullMarked;
