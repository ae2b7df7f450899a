package dev.troth.ra.internal;

import dev.troth.ActionHandler;
import dev.troth.Store;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A handler of after-commit actions that follows its slot to each store that the slot opens. */
final class SlotHandler implements ActionHandler.Registration {
  private final String name;
  private final ActionHandler handler;
  private final Consumer<SlotHandler> onClose;

  /** The handler's thread takes it from whoever registers, and that may later be anybody. */
  private final @Nullable ClassLoader loader = Thread.currentThread().getContextClassLoader();

  private volatile ActionHandler.@Nullable Registration present;

  SlotHandler(String name, ActionHandler handler, Consumer<SlotHandler> onClose) {
    this.name = name;
    this.handler = handler;
    this.onClose = onClose;
  }

  void registerWith(Store store) {
    present = Loaders.with(loader, () -> store.handle(name, handler));
  }

  @Override
  public void close() {
    onClose.accept(this);
    ActionHandler.Registration last = present;
    if (last != null) {
      last.close();
    }
  }
}
