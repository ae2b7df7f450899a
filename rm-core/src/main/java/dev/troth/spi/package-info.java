/**
 * What it takes to add a kind of table. An {@link dev.troth.spi.AccessMethod} lays records out in
 * pages, and the store adds transactions, snapshots, recovery and large values around it.
 */
@NullMarked
package dev.troth.spi;

import org.jspecify.annotations.NullMarked;
