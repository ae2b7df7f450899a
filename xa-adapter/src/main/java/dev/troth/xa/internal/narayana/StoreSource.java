package dev.troth.xa.internal.narayana;

import dev.troth.InvalidArgumentException;
import dev.troth.Store;
import dev.troth.StoreClosedException;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.branch.StoreResource;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reaches one store through whichever of its handles is still open. Thread-safe. */
final class StoreSource implements RecoverySource {
  private final Set<Store> handles = new LinkedHashSet<>();

  /** Closed handles are dropped whenever the number has doubled. */
  private int dropAt = 2;

  /** Adds a handle, and returns whether the store had no open one. */
  synchronized boolean add(Store store) {
    Store open = openHandle();
    if (open != null && !resource(open).isSameRM(resource(store))) {
      throw new InvalidArgumentException(
          "Two open stores have the id "
              + store.id()
              + ", as a copied directory does, and recovery could not tell them apart. Give the copy another coordinator, or move its records to a new store");
    }
    if (handles.size() >= dropAt) {
      handles.removeIf(handle -> !handle.isOpen());
      dropAt = 2 * handles.size() + 2;
    }
    handles.add(store);
    return open == null;
  }

  @Override
  public synchronized Link connect() {
    Store open = openHandle();
    if (open == null) {
      throw new StoreClosedException(
          "The store is closed or has failed; open it, and ask the coordinator for a session");
    }
    return new Link(resource(open), () -> {});
  }

  private @Nullable Store openHandle() {
    for (Iterator<Store> each = handles.iterator(); each.hasNext(); each.remove()) {
      Store handle = each.next();
      if (handle.isOpen()) {
        return handle;
      }
    }
    return null;
  }

  static StoreResource resource(Store store) {
    return (StoreResource) XaStore.of(store).session().xaResource();
  }
}
