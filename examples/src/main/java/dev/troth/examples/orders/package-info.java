/** Orders from a broker's queue, each written to Troth and to PostgreSQL exactly once. */
@NullMarked
package dev.troth.examples.orders;

import org.jspecify.annotations.NullMarked;
