/**
 * The dump formats of the dbm family. Everything streams, so no file, line or value has to fit the
 * heap.
 */
@NullMarked
package dev.troth.cli.dump;

import org.jspecify.annotations.NullMarked;
