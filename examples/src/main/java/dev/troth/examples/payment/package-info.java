/** A payment from a store to a database that survives the death of its process. */
@NullMarked
package dev.troth.examples.payment;

import org.jspecify.annotations.NullMarked;
