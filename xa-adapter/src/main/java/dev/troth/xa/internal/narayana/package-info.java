/**
 * Narayana, set up as the coordinator of one process.
 *
 * <p>Recovery rolls back any branch that bears this node's name, has no decision in the log, and is
 * not in flight in this process. That is safe because the directory is locked from before the name
 * is first used until the last transaction has completed, and because the log never reads as empty
 * when it cannot be read.
 */
@NullMarked
package dev.troth.xa.internal.narayana;

import org.jspecify.annotations.NullMarked;
