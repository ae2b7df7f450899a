package dev.troth.internal.store;

import dev.troth.ActionHandler;
import dev.troth.Durability;
import dev.troth.InvalidStateException;
import dev.troth.PendingAction;
import dev.troth.internal.io.Text;
import dev.troth.internal.txn.Client;
import dev.troth.internal.txn.StoredAction;
import dev.troth.internal.txn.StoredActions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The handlers of after-commit actions that are registered with one engine. Thread-safe. */
final class Handlers {
  private final StoredActions actions;
  private final String threadPrefix;

  /** Each stays here until its thread is done, so that no name has two at work. */
  private final Map<String, Delivery> deliveries = new ConcurrentHashMap<>();

  Handlers(StoredActions actions, String threadPrefix) {
    this.actions = actions;
    this.threadPrefix = threadPrefix;
    actions.onAdded(() -> deliveries.values().forEach(Delivery::wake));
  }

  /** Starts delivering to a handler, for as long as its owner is open. */
  ActionHandler.Registration register(Client owner, String name, ActionHandler handler) {
    actions.requireWritable();
    Delivery delivery =
        new Delivery(owner, name, handler, actions, threadPrefix, () -> deliveries.remove(name));
    if (deliveries.putIfAbsent(name, delivery) != null) {
      throw new InvalidStateException(
          "A handler named "
              + Text.quote(name)
              + " is already registered; close its registration first");
    }
    delivery.start();
    return delivery;
  }

  void stop(Client owner) {
    List<Delivery> own =
        deliveries.values().stream().filter(delivery -> delivery.owner == owner).toList();
    own.forEach(Delivery::signalStop);
    own.forEach(Delivery::close);
  }

  List<PendingAction> pending(Client asker) {
    List<PendingAction> pending = new ArrayList<>();
    actions.forEachOldest((action, behind) -> pending.add(new Pending(asker, action, behind)));
    pending.sort(Comparator.comparingLong(PendingAction::id));
    return List.copyOf(pending);
  }

  private final class Pending implements PendingAction {
    private final Client asker;
    private final StoredAction action;
    private final long behind;
    private final @Nullable Delivery delivery;
    private final Delivery.@Nullable Trouble trouble;

    Pending(Client asker, StoredAction action, long behind) {
      this.asker = asker;
      this.action = action;
      this.behind = behind;
      this.delivery = deliveries.get(action.handler());
      this.trouble = delivery == null ? null : delivery.troubleWith(action.id());
    }

    @Override
    public String handler() {
      return action.handler();
    }

    @Override
    public long id() {
      return action.id();
    }

    @Override
    public byte[] payload() {
      return action.payload().clone();
    }

    @Override
    public Instant committedAt() {
      return Instant.ofEpochMilli(action.time());
    }

    @Override
    public long waitingBehind() {
      return behind;
    }

    @Override
    public boolean hasHandler() {
      return delivery != null;
    }

    @Override
    public long failures() {
      return trouble == null ? 0 : trouble.failures();
    }

    @Override
    public Optional<Throwable> lastFailure() {
      return Optional.ofNullable(trouble).map(Delivery.Trouble::last);
    }

    @Override
    public void discard() {
      asker.ensureOpen();
      actions.finish(action, Durability.FORCED);
      deliveries.values().forEach(Delivery::wake);
    }

    @Override
    public String toString() {
      return "action " + id() + " for " + Text.quote(handler()) + ", committed at " + committedAt();
    }
  }
}
