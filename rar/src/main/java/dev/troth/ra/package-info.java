/**
 * The Jakarta Connectors adapter. An application needs only {@link
 * dev.troth.ra.TrothConnectionFactory} and {@link dev.troth.ra.TrothConnection}; the other two
 * classes are what a server's configuration names.
 */
@NullMarked
package dev.troth.ra;

import org.jspecify.annotations.NullMarked;
