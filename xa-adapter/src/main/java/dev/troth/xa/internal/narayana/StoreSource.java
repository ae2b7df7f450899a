package dev.troth.xa.internal.narayana;

import dev.troth.InvalidArgumentException;
import dev.troth.Store;
import dev.troth.StoreClosedException;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.branch.StoreResource;
import java.util.ArrayList;
import java.util.List;

/** Reaches one store through whichever of its handles is still open. Thread-safe. */
final class StoreSource implements RecoverySource {
  private final List<Store> handles = new ArrayList<>();

  /** Adds a handle, and returns whether the store had no open one. */
  synchronized boolean add(Store store) {
    handles.removeIf(handle -> !handle.isOpen());
    boolean first = handles.isEmpty();
    if (!first && !resource(handles.get(0)).isSameRM(resource(store))) {
      throw new InvalidArgumentException(
          "Two open stores have the id "
              + store.id()
              + ", as a copied directory does, and recovery could not tell them apart. Give the copy another coordinator, or move its records to a new store");
    }
    if (!handles.contains(store)) {
      handles.add(store);
    }
    return first;
  }

  @Override
  public synchronized Link connect() {
    Store open =
        handles.stream()
            .filter(Store::isOpen)
            .findAny()
            .orElseThrow(
                () ->
                    new StoreClosedException(
                        "The store is closed or has failed; open it, and ask the coordinator for a session"));
    return new Link(resource(open), () -> {});
  }

  static StoreResource resource(Store store) {
    return (StoreResource) XaStore.of(store).session().xaResource();
  }
}
