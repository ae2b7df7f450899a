package dev.troth.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.internal.io.Disk;
import dev.troth.internal.io.DiskFile;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * A disk that keeps no more than the engine may assume, and can show at any moment what a power cut
 * would leave. Like Windows, it will not rename or delete a file that is open. Thread-safe.
 */
public final class SimulatedDisk implements Disk {
  private final Map<String, SimulatedFile> entries = new TreeMap<>();
  private final Map<String, SimulatedFile> storedEntries = new TreeMap<>();

  /** The changes to the directory since its last force. Each lands whole or not at all. */
  private final List<Consumer<Map<String, SimulatedFile>>> unforced = new ArrayList<>();

  private int openFiles;

  /** Decides what becomes of an operation that is about to fail; null while none is. */
  private RandomGenerator failing;

  private boolean full;

  /** Returns another disk, with what a power cut now might leave. This one goes on unharmed. */
  public synchronized SimulatedDisk survivor(RandomGenerator random) {
    Map<String, SimulatedFile> found = new TreeMap<>(storedEntries);
    unforced.stream()
        .filter(change -> random.nextBoolean())
        .forEach(change -> change.accept(found));
    SimulatedDisk disk = new SimulatedDisk();
    found.forEach((name, file) -> disk.entries.put(name, file.survivor(random)));
    disk.storedEntries.putAll(disk.entries);
    return disk;
  }

  /** Makes the next operation throw, having done all, part or nothing of its work. */
  public synchronized void failNext(RandomGenerator random) {
    failing = random;
  }

  /** While it is full, no file can be created and a write stops short at the file's end. */
  public synchronized void setFull(boolean full) {
    this.full = full;
  }

  public synchronized int openFiles() {
    return openFiles;
  }

  @Override
  public synchronized DiskFile open(String name, Access access) throws IOException {
    if (access == Access.CREATE) {
      if (full) {
        throw new IOException("No space left on device");
      }
      SimulatedFile old = entries.get(name);
      if (old == null) {
        SimulatedFile file = new SimulatedFile();
        change(directory -> directory.put(name, file));
      } else {
        old.truncate(0);
      }
    }
    failIfDue();
    return new Handle(existing(name), access != Access.READ);
  }

  @Override
  public synchronized List<String> list() throws IOException {
    failIfDue();
    return List.copyOf(entries.keySet());
  }

  @Override
  public synchronized void rename(String from, String to) throws IOException {
    SimulatedFile file = closed(from);
    change(
        directory -> {
          directory.remove(from, file);
          directory.put(to, file);
        });
  }

  @Override
  public synchronized void delete(String name) throws IOException {
    SimulatedFile file = closed(name);
    change(directory -> directory.remove(name, file));
  }

  @Override
  public synchronized void forceDirectory() throws IOException {
    failIfDue();
    storedEntries.clear();
    storedEntries.putAll(entries);
    unforced.clear();
  }

  @Override
  public String location() {
    return "simulated";
  }

  private void change(Consumer<Map<String, SimulatedFile>> change) throws IOException {
    if (failing == null || failing.nextBoolean()) {
      change.accept(entries);
      unforced.add(change);
    }
    failIfDue();
  }

  private void failIfDue() throws IOException {
    if (failing != null) {
      failing = null;
      throw new IOException("Input/output error");
    }
  }

  private SimulatedFile existing(String name) throws IOException {
    SimulatedFile file = entries.get(name);
    if (file == null) {
      throw new NoSuchFileException(name);
    }
    return file;
  }

  private SimulatedFile closed(String name) throws IOException {
    SimulatedFile file = existing(name);
    assertThat(file.handles).as("handles on %s, which is renamed or deleted", name).isZero();
    return file;
  }

  private final class Handle implements DiskFile {
    private final SimulatedFile file;
    private final boolean writable;
    private boolean closed;

    Handle(SimulatedFile file, boolean writable) {
      this.file = file;
      this.writable = writable;
      file.handles++;
      openFiles++;
    }

    @Override
    public int read(long position, byte[] into, int offset, int length) throws IOException {
      synchronized (SimulatedDisk.this) {
        ensure(true);
        failIfDue();
        return file.read(position, into, offset, length);
      }
    }

    @Override
    public void write(long position, byte[] from, int offset, int length) throws IOException {
      synchronized (SimulatedDisk.this) {
        ensure(writable);
        int room = full ? (int) Math.max(0, Math.min(length, file.length() - position)) : length;
        file.write(position, from, offset, failing == null ? room : failing.nextInt(room + 1));
        failIfDue();
        if (room < length) {
          throw new IOException("No space left on device");
        }
      }
    }

    @Override
    public void force() throws IOException {
      synchronized (SimulatedDisk.this) {
        ensure(writable);
        if (failing == null) {
          file.force();
        } else {
          file.failForce(failing);
          failIfDue();
        }
      }
    }

    @Override
    public long size() throws IOException {
      synchronized (SimulatedDisk.this) {
        ensure(true);
        return file.length();
      }
    }

    @Override
    public void truncate(long size) throws IOException {
      synchronized (SimulatedDisk.this) {
        ensure(writable);
        failIfDue();
        file.truncate(size);
      }
    }

    @Override
    public void close() {
      synchronized (SimulatedDisk.this) {
        if (!closed) {
          closed = true;
          file.handles--;
          openFiles--;
        }
      }
    }

    private void ensure(boolean allowed) throws IOException {
      if (closed || !allowed) {
        throw new IOException("Bad file descriptor");
      }
    }
  }
}
