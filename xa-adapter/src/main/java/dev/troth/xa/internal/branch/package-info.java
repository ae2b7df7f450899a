/**
 * The XA state machine.
 *
 * <p>Only unprepared branches live here. Preparing hands a branch to the store under an id made of
 * its Xid, and from then on the store's own list is the only truth, before a restart as after.
 *
 * <p>An error code is a statement about durable state, and coordinators act on it. So each is
 * chosen from what is known for certain, and whatever is not known is {@code XAER_RMFAIL}.
 */
@NullMarked
package dev.troth.xa.internal.branch;

import org.jspecify.annotations.NullMarked;
