/**
 * A Jakarta Messaging broker in the transactions of a {@link dev.troth.xa.Coordinator}. Start at
 * {@link dev.troth.xa.jms.JmsBroker}.
 *
 * <p>Only this package needs {@code jakarta.jms}, which the program supplies with its broker's
 * client. No other package refers to this one.
 */
@NullMarked
package dev.troth.xa.jms;

import org.jspecify.annotations.NullMarked;
