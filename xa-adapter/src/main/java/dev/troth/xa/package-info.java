/**
 * A store as an XA resource manager. {@link dev.troth.xa.XaStore} serves any JTA transaction
 * manager, and {@link dev.troth.xa.Coordinator} is one for programs that have none.
 */
@NullMarked
package dev.troth.xa;

import org.jspecify.annotations.NullMarked;
