/** A web application that keeps its stock in Troth and its orders in a database. */
@NullMarked
package dev.troth.examples.shop;

import org.jspecify.annotations.NullMarked;
