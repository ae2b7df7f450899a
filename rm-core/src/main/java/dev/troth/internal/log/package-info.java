/**
 * The redo log: entries in segments of checksummed records, written in groups. Blind to what an
 * entry means.
 *
 * <p>A position counts the bytes of records since the store was created. An entry is one or more
 * adjacent records and takes effect at the last. A segment is wholly forced before the next one
 * exists, so only the newest can have a torn tail.
 */
@NullMarked
package dev.troth.internal.log;

import org.jspecify.annotations.NullMarked;
