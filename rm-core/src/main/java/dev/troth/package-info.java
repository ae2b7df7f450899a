/**
 * An embedded, transactional key/value store. Start at {@link dev.troth.Store}.
 *
 * <p>Every failure is a {@link dev.troth.TrothException}. Beside those that it names, any call may
 * throw:
 *
 * <ul>
 *   <li>{@link dev.troth.InvalidArgumentException} for an argument that is null or past a limit;
 *   <li>{@link dev.troth.StoreClosedException} or {@link dev.troth.StoreFailedException} once the
 *       store has stopped;
 *   <li>{@link dev.troth.StoreDamagedException} or {@link dev.troth.StorageException} if it reads
 *       the disk.
 * </ul>
 *
 * <p>Byte arrays are copied on the way in and out. Records and exceptions may be shared between
 * threads.
 *
 * <p>Programs implement {@link dev.troth.Codec}, {@link dev.troth.Operation} and {@link
 * dev.troth.ActionHandler}. The other interfaces are for Troth to implement, and may gain methods.
 */
@NullMarked
package dev.troth;

import org.jspecify.annotations.NullMarked;
