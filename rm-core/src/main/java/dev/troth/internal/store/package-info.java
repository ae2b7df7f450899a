/** Opens, recovers, checkpoints and closes a store: wires the layers below it together. */
@NullMarked
package dev.troth.internal.store;

import org.jspecify.annotations.NullMarked;
