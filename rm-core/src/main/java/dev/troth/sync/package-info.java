/**
 * Finds and repairs the differences between a table in two stores, moving little more than what
 * differs. One side runs a {@link dev.troth.sync.Sync} against a {@link dev.troth.sync.Peer}, and
 * the other a {@link dev.troth.sync.SyncServer}.
 */
@NullMarked
package dev.troth.sync;

import org.jspecify.annotations.NullMarked;
