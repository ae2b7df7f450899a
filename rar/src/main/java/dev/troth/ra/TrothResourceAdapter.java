package dev.troth.ra;

import dev.troth.TrothException;
import dev.troth.ra.internal.Host;
import dev.troth.ra.internal.Stores;
import jakarta.resource.NotSupportedException;
import jakarta.resource.spi.ActivationSpec;
import jakarta.resource.spi.BootstrapContext;
import jakarta.resource.spi.ResourceAdapter;
import jakarta.resource.spi.ResourceAdapterInternalException;
import jakarta.resource.spi.endpoint.MessageEndpointFactory;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;

/**
 * Owns the open stores of its connection factories, from their first use until it is stopped. It
 * has no properties, and delivers no messages. Thread-safe.
 */
public final class TrothResourceAdapter implements ResourceAdapter {
  private final Stores stores = new Stores();
  private volatile Host host = Host.NONE;

  /** Makes an adapter that has no store open. */
  public TrothResourceAdapter() {}

  /**
   * Opens the stores of the connection factories that exist already, so that a bad one fails now.
   *
   * @param context null where there is no server
   * @throws ResourceAdapterInternalException if a store cannot be opened; the adapter is then
   *     stopped
   */
  @Override
  public void start(@Nullable BootstrapContext context) throws ResourceAdapterInternalException {
    host = context == null ? Host.NONE : Host.of(context);
    try {
      stores.start();
    } catch (TrothException e) {
      stores.stop();
      throw new ResourceAdapterInternalException(e.getMessage(), e);
    }
  }

  /**
   * Closes the stores and stops their handlers. Active transactions roll back, prepared ones stay
   * prepared, and its factories give no more connections. A store that does not close cleanly is
   * logged, and loses nothing. Stopping twice does nothing.
   */
  @Override
  public void stop() {
    stores.stop();
  }

  /**
   * Refuses the endpoint.
   *
   * @throws NotSupportedException always
   */
  @Override
  public void endpointActivation(MessageEndpointFactory endpoints, ActivationSpec spec)
      throws NotSupportedException {
    throw new NotSupportedException("Troth delivers no messages");
  }

  /** Does nothing, since no endpoint is ever active. */
  @Override
  public void endpointDeactivation(MessageEndpointFactory endpoints, ActivationSpec spec) {}

  /** Returns none: this call is for message delivery, and stores are recovered through pools. */
  @Override
  public XAResource[] getXAResources(ActivationSpec[] specs) {
    return new XAResource[0];
  }

  /** Compares identities. Servers refuse an adapter that merely inherits this method. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TrothResourceAdapter that && stores == that.stores;
  }

  /** Agrees with {@link #equals}, and never changes. */
  @Override
  public int hashCode() {
    return stores.hashCode();
  }

  Host host() {
    return host;
  }

  Stores stores() {
    return stores;
  }
}
