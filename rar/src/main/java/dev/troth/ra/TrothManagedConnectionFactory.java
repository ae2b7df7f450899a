package dev.troth.ra;

import dev.troth.StoreOptions;
import dev.troth.TrothException;
import dev.troth.ra.internal.DefaultConnectionManager;
import dev.troth.ra.internal.HandleFactory;
import dev.troth.ra.internal.Host;
import dev.troth.ra.internal.Settings;
import dev.troth.ra.internal.StoreConnection;
import dev.troth.ra.internal.Stores;
import jakarta.resource.ResourceException;
import jakarta.resource.spi.ConnectionManager;
import jakarta.resource.spi.ConnectionRequestInfo;
import jakarta.resource.spi.ManagedConnection;
import jakarta.resource.spi.ManagedConnectionFactory;
import jakarta.resource.spi.ResourceAdapter;
import jakarta.resource.spi.ResourceAdapterAssociation;
import jakarta.resource.spi.ResourceAllocationException;
import jakarta.resource.spi.ValidatingManagedConnectionFactory;
import java.io.PrintWriter;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.security.auth.Subject;
import org.jspecify.annotations.Nullable;

/**
 * The configuration of one store, and the source of its pooled connections.
 *
 * <p>Sizes are written like {@code 256MB} and durations like {@code 30s}, in any letter case. A
 * property that is null or blank has its default. Values are checked when a factory or a connection
 * is made, since some servers ignore a setter that throws and go on with the default.
 *
 * <p>Without a {@linkplain #setResourceAdapter resource adapter} the store is open only while a
 * connection is.
 */
public final class TrothManagedConnectionFactory
    implements ManagedConnectionFactory,
        ValidatingManagedConnectionFactory,
        ResourceAdapterAssociation {
  private static final long serialVersionUID = 1L;

  private final ConcurrentSkipListMap<String, String> properties = new ConcurrentSkipListMap<>();
  private transient volatile @Nullable TrothResourceAdapter adapter;

  /** Outlives serialization, so that a copy cannot open a store that its adapter has freed. */
  private volatile boolean associated;

  private transient volatile @Nullable PrintWriter logWriter;

  /** Makes a factory that lacks only its directory. */
  public TrothManagedConnectionFactory() {}

  /** Returns a factory for use with no server. It neither pools nor enlists its connections. */
  @Override
  public TrothConnectionFactory createConnectionFactory() throws ResourceException {
    return createConnectionFactory(new DefaultConnectionManager());
  }

  @Override
  public TrothConnectionFactory createConnectionFactory(ConnectionManager manager)
      throws ResourceException {
    Settings settings = Settings.parse(properties);
    TrothResourceAdapter owner = adapter;
    if (owner != null) {
      try {
        owner.stores().declare(settings);
      } catch (TrothException e) {
        throw new ResourceException(e.getMessage(), e);
      }
    }
    return new HandleFactory(this, manager);
  }

  @Override
  public ManagedConnection createManagedConnection(
      @Nullable Subject subject, @Nullable ConnectionRequestInfo request) throws ResourceException {
    Settings settings = Settings.parse(properties);
    TrothResourceAdapter owner = adapter;
    if (owner == null && associated) {
      throw new ResourceException(
          "This copy of a factory has no resource adapter; look the factory up again");
    }
    Stores stores = owner == null ? new Stores() : owner.stores();
    try {
      return new StoreConnection(
          this,
          stores.slot(settings),
          settings,
          owner == null ? Host.NONE : owner.host(),
          owner == null ? stores::stop : () -> {});
    } catch (TrothException e) {
      throw new ResourceAllocationException(e.getMessage(), e);
    }
  }

  @Override
  @SuppressWarnings("rawtypes") // The interface has a raw type.
  public @Nullable ManagedConnection matchManagedConnections(
      Set candidates, @Nullable Subject subject, @Nullable ConnectionRequestInfo request) {
    return ours(candidates).filter(StoreConnection::isValid).findFirst().orElse(null);
  }

  @Override
  @SuppressWarnings("rawtypes") // The interface has a raw type.
  public Set<ManagedConnection> getInvalidConnections(Set candidates) {
    return ours(candidates).filter(connection -> !connection.isValid()).collect(Collectors.toSet());
  }

  private Stream<StoreConnection> ours(Set<?> candidates) {
    return candidates.stream()
        .filter(StoreConnection.class::isInstance)
        .map(StoreConnection.class::cast)
        .filter(connection -> connection.isFrom(this));
  }

  @Override
  public void setResourceAdapter(ResourceAdapter owner) throws ResourceException {
    if (!(owner instanceof TrothResourceAdapter troth)) {
      throw new ResourceException(
          "The adapter must be a TrothResourceAdapter of this class loader, not " + owner);
    }
    adapter = troth;
    associated = true;
  }

  @Override
  public @Nullable ResourceAdapter getResourceAdapter() {
    return adapter;
  }

  /** Keeps the writer and writes nothing to it: Troth logs through {@link System.Logger}. */
  @Override
  public void setLogWriter(@Nullable PrintWriter writer) {
    logWriter = writer;
  }

  @Override
  public @Nullable PrintWriter getLogWriter() {
    return logWriter;
  }

  /** Sets the absolute path of the store's directory, which is required. */
  public void setDirectory(@Nullable String value) {
    set("directory", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getDirectory() {
    return properties.get("directory");
  }

  /** Sets {@code forced} or {@code soft}; see {@link StoreOptions.Builder#durability}. */
  public void setDurability(@Nullable String value) {
    set("durability", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getDurability() {
    return properties.get("durability");
  }

  /** Sets a size; see {@link StoreOptions.Builder#cacheBytes}. */
  public void setCacheBytes(@Nullable String value) {
    set("cacheBytes", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getCacheBytes() {
    return properties.get("cacheBytes");
  }

  /** Sets a size; see {@link StoreOptions.Builder#checkpointBytes}. */
  public void setCheckpointBytes(@Nullable String value) {
    set("checkpointBytes", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getCheckpointBytes() {
    return properties.get("checkpointBytes");
  }

  /** Sets a duration; see {@link StoreOptions.Builder#lockTimeout}. */
  public void setLockTimeout(@Nullable String value) {
    set("lockTimeout", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getLockTimeout() {
    return properties.get("lockTimeout");
  }

  /** Sets a number; see {@link StoreOptions.Builder#lockEscalation}. */
  public void setLockEscalation(@Nullable String value) {
    set("lockEscalation", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getLockEscalation() {
    return properties.get("lockEscalation");
  }

  /** Sets {@code true} or {@code false}; see {@link StoreOptions.Builder#readOnly}. */
  public void setReadOnly(@Nullable String value) {
    set("readOnly", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getReadOnly() {
    return properties.get("readOnly");
  }

  /** Sets {@code true} or {@code false}; see {@link StoreOptions.Builder#create}. */
  public void setCreate(@Nullable String value) {
    set("create", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getCreate() {
    return properties.get("create");
  }

  /**
   * Sets how long a transaction may stay unprepared if the server sets no timeout: a duration of
   * whole seconds, five minutes by default.
   */
  public void setTransactionTimeout(@Nullable String value) {
    set("transactionTimeout", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getTransactionTimeout() {
    return properties.get("transactionTimeout");
  }

  private void set(String name, @Nullable String value) {
    if (value == null || value.isBlank()) {
      properties.remove(name);
    } else {
      properties.put(name, value.strip());
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TrothManagedConnectionFactory that
        && properties.equals(that.properties);
  }

  @Override
  public int hashCode() {
    return properties.hashCode();
  }
}
