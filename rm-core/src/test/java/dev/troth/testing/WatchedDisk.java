package dev.troth.testing;

import dev.troth.internal.io.Disk;
import dev.troth.internal.io.DiskFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** Shows each operation on a disk to a hook, which may count it, delay it or make it fail. */
public final class WatchedDisk implements Disk {

  public enum Operation {
    OPEN,
    LIST,
    READ,
    WRITE,
    FORCE,
    TRUNCATE,
    RENAME,
    DELETE;

    public boolean isChange() {
      return this != OPEN && this != LIST && this != READ;
    }
  }

  /** Runs before the operation. The directory's own name is empty. */
  public interface Hook {
    void before(Operation operation, String file) throws IOException;
  }

  private final Disk disk;
  private final AtomicInteger openFiles = new AtomicInteger();
  private volatile Hook hook = (operation, file) -> {};

  public WatchedDisk(Disk disk) {
    this.disk = disk;
  }

  public void watch(Hook hook) {
    this.hook = hook;
  }

  public void heal() {
    watch((operation, file) -> {});
  }

  /** Makes one kind of operation fail on the files whose names end so. */
  public void fail(Operation failing, String suffix) {
    watch(
        (operation, file) -> {
          if (operation == failing && file.endsWith(suffix)) {
            throw new IOException("injected failure");
          }
        });
  }

  /** Counts one kind of operation from now on. */
  public AtomicInteger count(Operation counted) {
    AtomicInteger count = new AtomicInteger();
    watch((operation, file) -> count.addAndGet(operation == counted ? 1 : 0));
    return count;
  }

  public int openFiles() {
    return openFiles.get();
  }

  @Override
  public DiskFile open(String name, Access access) throws IOException {
    hook.before(Operation.OPEN, name);
    DiskFile file = disk.open(name, access);
    openFiles.incrementAndGet();
    AtomicBoolean closed = new AtomicBoolean();
    return new DiskFile() {
      @Override
      public int read(long position, byte[] into, int offset, int length) throws IOException {
        hook.before(Operation.READ, name);
        return file.read(position, into, offset, length);
      }

      @Override
      public void write(long position, byte[] from, int offset, int length) throws IOException {
        hook.before(Operation.WRITE, name);
        file.write(position, from, offset, length);
      }

      @Override
      public void force() throws IOException {
        hook.before(Operation.FORCE, name);
        file.force();
      }

      @Override
      public long size() throws IOException {
        return file.size();
      }

      @Override
      public void truncate(long size) throws IOException {
        hook.before(Operation.TRUNCATE, name);
        file.truncate(size);
      }

      @Override
      public void close() throws IOException {
        openFiles.addAndGet(closed.getAndSet(true) ? 0 : -1);
        file.close();
      }
    };
  }

  @Override
  public List<String> list() throws IOException {
    hook.before(Operation.LIST, "");
    return disk.list();
  }

  @Override
  public void rename(String from, String to) throws IOException {
    hook.before(Operation.RENAME, from);
    disk.rename(from, to);
  }

  @Override
  public void delete(String name) throws IOException {
    hook.before(Operation.DELETE, name);
    disk.delete(name);
  }

  @Override
  public void forceDirectory() throws IOException {
    hook.before(Operation.FORCE, "");
    disk.forceDirectory();
  }

  @Override
  public Optional<Path> path() {
    return disk.path();
  }

  @Override
  public String location() {
    return disk.location();
  }
}
