/**
 * The catalog, large values and the access methods, over logical pages and blind to transactions.
 *
 * <p>A table is known by the id of its root page, which never changes. The catalog is itself a
 * tree, rooted at page 0, and the engine's own records are in the one at page 1. A change never
 * refuses: keys and values were checked when they were written.
 */
@NullMarked
package dev.troth.internal.table;

import org.jspecify.annotations.NullMarked;
