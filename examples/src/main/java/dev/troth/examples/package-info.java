/** Small programs to copy. The manual's snippets are cut from them. */
@NullMarked
package dev.troth.examples;

import org.jspecify.annotations.NullMarked;
