/**
 * The kinds of table, streams, operations and after-commit actions, and a kind of table of its own.
 */
@NullMarked
package dev.troth.examples.kinds;

import org.jspecify.annotations.NullMarked;
