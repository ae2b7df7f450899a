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
import jakarta.resource.spi.InvalidPropertyException;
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
 * value loses the white space around it, and one that is null or blank stands for the default. No
 * setter throws, since some servers would ignore that and go on with the default: values are
 * checked when a connection factory or a connection is made.
 *
 * <p>Thread-safe, but set the properties before it is used, because they decide its equality and an
 * open store keeps its options. A serialized copy has the properties and neither the adapter nor
 * the log writer. The serialized form may differ between releases.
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

  /**
   * Returns a factory for use with no server. It neither pools nor enlists its connections.
   *
   * @throws ResourceException as {@link #createConnectionFactory(ConnectionManager)} does
   */
  @Override
  public TrothConnectionFactory createConnectionFactory() throws ResourceException {
    return createConnectionFactory(new DefaultConnectionManager());
  }

  /**
   * Returns a factory that gets its connections from {@code manager}, and is {@link
   * java.io.Serializable} and {@link jakarta.resource.Referenceable}. If there is an adapter, the
   * store is opened now, or when that starts.
   *
   * @throws InvalidPropertyException if a property is wrong, or the directory is not set
   * @throws ResourceException if the store cannot be opened or the adapter is stopped, with a
   *     {@link TrothException} as its cause
   */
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

  /**
   * Makes a connection for a pool, and opens the store if it is not open or has failed. Both
   * arguments are ignored, since a store has no users.
   *
   * @throws InvalidPropertyException if a property is wrong, or the directory is not set
   * @throws ResourceAllocationException if the store cannot be opened or the adapter is stopped,
   *     with a {@link TrothException} as its cause
   * @throws ResourceException if this is a serialized copy of a factory that had an adapter
   */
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
      StoreConnection connection =
          new StoreConnection(
              this,
              stores.slot(settings),
              settings,
              owner == null ? Host.NONE : owner.host(),
              owner == null ? stores::stop : () -> {});
      connection.setLogWriter(logWriter);
      return connection;
    } catch (TrothException e) {
      throw new ResourceAllocationException(e.getMessage(), e);
    }
  }

  /**
   * Returns a valid candidate that an equal factory made, or null if there is none. The subject and
   * the request are ignored.
   */
  @Override
  @SuppressWarnings("rawtypes") // The interface has a raw type.
  public @Nullable ManagedConnection matchManagedConnections(
      Set candidates, @Nullable Subject subject, @Nullable ConnectionRequestInfo request) {
    return ours(candidates).filter(StoreConnection::isValid).findFirst().orElse(null);
  }

  /**
   * Returns the candidates, of those that an equal factory made, that are destroyed or whose store
   * has failed or was closed. It does no I/O.
   */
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

  /**
   * Names the adapter that keeps the store open. Naming the same one again does nothing.
   *
   * @throws jakarta.resource.spi.IllegalStateException if the factory has another adapter
   * @throws ResourceException if it is not a {@link TrothResourceAdapter} of this class loader
   */
  @Override
  public synchronized void setResourceAdapter(ResourceAdapter owner) throws ResourceException {
    if (!(owner instanceof TrothResourceAdapter troth)) {
      throw new ResourceException(
          "The adapter must be a TrothResourceAdapter of this class loader, not " + owner);
    }
    TrothResourceAdapter present = adapter;
    if (present != null && !present.equals(troth)) {
      throw new jakarta.resource.spi.IllegalStateException(
          "The factory belongs to another resource adapter; make a new factory for this one");
    }
    adapter = troth;
    associated = true;
  }

  /** Returns the adapter that was set, or null. */
  @Override
  public @Nullable ResourceAdapter getResourceAdapter() {
    return adapter;
  }

  /**
   * Keeps the writer, and gives it to the connections that are made from now on. Nothing is written
   * to it: Troth logs through {@link System.Logger}.
   */
  @Override
  public void setLogWriter(@Nullable PrintWriter writer) {
    logWriter = writer;
  }

  /** Returns the writer that was set, or null. */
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

  /** Sets a size; see {@link StoreOptions.Builder#writeSetBytes}. */
  public void setWriteSetBytes(@Nullable String value) {
    set("writeSetBytes", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getWriteSetBytes() {
    return properties.get("writeSetBytes");
  }

  /** Sets class names, separated by commas; see {@link StoreOptions.Builder#operations}. */
  public void setOperations(@Nullable String value) {
    set("operations", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getOperations() {
    return properties.get("operations");
  }

  /** Sets class names, separated by commas; see {@link StoreOptions.Builder#accessMethods}. */
  public void setAccessMethods(@Nullable String value) {
    set("accessMethods", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getAccessMethods() {
    return properties.get("accessMethods");
  }

  /** Sets a duration; see {@link StoreOptions.Builder#lockTimeout}. */
  public void setLockTimeout(@Nullable String value) {
    set("lockTimeout", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getLockTimeout() {
    return properties.get("lockTimeout");
  }

  /** Sets an absolute path; see {@link StoreOptions.Builder#archiveDirectory}. */
  public void setArchiveDirectory(@Nullable String value) {
    set("archiveDirectory", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getArchiveDirectory() {
    return properties.get("archiveDirectory");
  }

  /** Sets a duration; see {@link StoreOptions.Builder#warnAfter}. */
  public void setWarnAfter(@Nullable String value) {
    set("warnAfter", value);
  }

  /** Returns the text that was set, or null. */
  public @Nullable String getWarnAfter() {
    return properties.get("warnAfter");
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
   * whole seconds, five minutes by default. It also limits a cursor or a stream that is opened with
   * no transaction.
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

  /** Compares the properties as text, so {@code 1MB} differs from {@code 1024KB}. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TrothManagedConnectionFactory that
        && properties.equals(that.properties);
  }

  /** Agrees with {@link #equals}, and so changes when a property does. */
  @Override
  public int hashCode() {
    return properties.hashCode();
  }
}
