/**
 * The one narrow file interface, and the byte and text helpers that every layer shares.
 *
 * <p>Nothing outside this package touches a file. The engine assumes only that a force is honest,
 * that a write does not harm bytes outside its range, and that a rename is not left half done. The
 * first failed write or force is latched here, so that none is ever retried.
 */
@NullMarked
package dev.troth.internal.io;

import org.jspecify.annotations.NullMarked;
