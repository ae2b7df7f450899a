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

/** Owns the open stores of its connection factories, from their first use until it is stopped. */
public final class TrothResourceAdapter implements ResourceAdapter {
  private final Stores stores = new Stores();
  private volatile Host host = Host.NONE;

  /** Makes an adapter that has no store open. */
  public TrothResourceAdapter() {}

  /** Opens the stores of the factories that exist already, so that a bad one fails now. */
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

  /** Closes the stores. Active transactions roll back, and prepared ones stay prepared. */
  @Override
  public void stop() {
    stores.stop();
  }

  @Override
  public void endpointActivation(MessageEndpointFactory endpoints, ActivationSpec spec)
      throws NotSupportedException {
    throw new NotSupportedException("Troth delivers no messages");
  }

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
