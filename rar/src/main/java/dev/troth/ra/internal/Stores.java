package dev.troth.ra.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The stores of one adapter. Thread-safe. */
public final class Stores {
  private final Map<Path, StoreSlot> slots = new HashMap<>();

  /** The factories that were made before the adapter started. */
  private final List<Settings> waiting = new ArrayList<>();

  private boolean started;
  private boolean stopped;

  /** Notes that a factory exists. Its store is opened now, or when the adapter starts. */
  public void declare(Settings settings) {
    if (!defer(settings)) {
      slot(settings).open(settings.options());
    }
  }

  public synchronized StoreSlot slot(Settings settings) {
    if (stopped) {
      throw StoreSlot.stopped();
    }
    return slots.computeIfAbsent(settings.directory().normalize(), StoreSlot::new);
  }

  public void start() {
    List<Settings> declared;
    synchronized (this) {
      started = true;
      stopped = false;
      declared = List.copyOf(waiting);
      waiting.clear();
    }
    declared.forEach(this::declare);
  }

  public void stop() {
    List<StoreSlot> all;
    synchronized (this) {
      stopped = true;
      all = List.copyOf(slots.values());
      slots.clear();
    }
    all.forEach(StoreSlot::close);
  }

  private synchronized boolean defer(Settings settings) {
    return !started && !stopped && waiting.add(settings);
  }
}
