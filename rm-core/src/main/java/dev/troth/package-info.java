/**
 * An embedded, transactional key/value store. Start at {@link dev.troth.Store}.
 *
 * <p>Every failure is a {@link dev.troth.TrothException}. No argument may be null. Byte arrays are
 * copied on the way in and out.
 */
@NullMarked
package dev.troth;

import org.jspecify.annotations.NullMarked;
