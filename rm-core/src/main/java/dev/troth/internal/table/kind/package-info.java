/**
 * The built-in kinds of table. They know pages only through {@code dev.troth.spi}, as a user's
 * would.
 *
 * <p>A change is already in the log, so an exception here would fail every recovery too. The pages
 * on the way to a key were read when it was written. Damage anywhere else only puts off tidying up.
 */
@NullMarked
package dev.troth.internal.table.kind;

import org.jspecify.annotations.NullMarked;
