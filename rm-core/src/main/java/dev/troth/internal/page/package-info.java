/**
 * Logical pages over a shadow-paged file, blind to what the pages hold.
 *
 * <p>A <em>page</em> has a stable id. A <em>block</em> is a place in the file. A changed page is
 * always written to a free block, and the map from pages to blocks changes only at a checkpoint, so
 * the file always holds one complete state and a torn write can do no harm. A block is free only
 * when no root, running checkpoint, snapshot or cached page refers to it.
 */
@NullMarked
package dev.troth.internal.page;

import org.jspecify.annotations.NullMarked;
