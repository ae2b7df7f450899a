/** The operator's tool. It uses only what the module exports, and is not exported itself. */
@NullMarked
package dev.troth.cli;

import org.jspecify.annotations.NullMarked;
