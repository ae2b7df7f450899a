/**
 * The coordinator of one process. Narayana drives the two phases of a commit. Timeouts and recovery
 * are done here, because Narayana's own trust every error code, die of a full heap, and wait
 * without limit for a resource manager.
 *
 * <p>A decision to commit is forgotten only when each resource manager has acknowledged the commit,
 * or a later scan of it no longer lists the branch. No branch of such a decision is ever rolled
 * back, whatever a resource answers.
 *
 * <p>Recovery rolls back any branch that bears this node's name, has no decision in the log, and
 * can no longer get one. That is safe because the directory is locked from before the name is first
 * used until no transaction can write to it, and because the log never reads as empty when it
 * cannot be read.
 */
@NullMarked
package dev.troth.xa.internal.narayana;

import org.jspecify.annotations.NullMarked;
