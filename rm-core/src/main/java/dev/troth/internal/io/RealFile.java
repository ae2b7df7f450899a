package dev.troth.internal.io;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * A file of the file system.
 *
 * <p>An interrupt closes a {@code FileChannel} for all its users. So bytes move through {@link
 * RandomAccessFile}, and forces go through an {@link AsynchronousFileChannel}, whose {@code force}
 * is an ordinary blocking call that starts no thread. Neither notices an interrupt.
 *
 * <p>The JDK promises a force only for what was written through the same channel. This relies on
 * the operating system, which forces a file and not a descriptor.
 *
 * <p>A StackOverflowError inside the channel can leave its lock held, and closing it would then
 * wait for ever. So each call of the channel first makes sure of the stack.
 */
final class RealFile implements DiskFile {
  /** A descriptor has one position, so each serves one call at a time. */
  private static final int READERS = 4;

  /** The JDK copies each read through native memory of the same size. */
  private static final int MAX_READ = 1 << 20;

  private final List<Closeable> resources;
  private final AsynchronousFileChannel channel;
  private final Descriptor writer;
  private final List<Descriptor> readers = new ArrayList<>();

  /** Where the writer stands, or -1 if that is not known. Guarded by its monitor. */
  private long writerAt = -1;

  private record Descriptor(RandomAccessFile file) implements Closeable {
    /** Waits for a running call, which might otherwise reach a reused descriptor number. */
    @Override
    public synchronized void close() throws IOException {
      file.close();
    }
  }

  private RealFile(Path path, Disk.Access access, List<Closeable> resources) throws IOException {
    this.resources = resources;
    channel = AsynchronousFileChannel.open(path, options(access));
    resources.add(channel);
    writer = descriptor(path, access == Disk.Access.READ ? "r" : "rw");
    for (int i = 0; i < READERS; i++) {
      readers.add(descriptor(path, "r"));
    }
  }

  static RealFile open(Path path, Disk.Access access) throws IOException {
    List<Closeable> resources = new ArrayList<>();
    try {
      return new RealFile(path, access, resources);
    } catch (IOException | RuntimeException | Error e) {
      resources.forEach(resource -> Cleanup.after(e, resource));
      throw e;
    }
  }

  private static StandardOpenOption[] options(Disk.Access access) {
    return switch (access) {
      case READ -> new StandardOpenOption[] {StandardOpenOption.READ};
      case WRITE -> new StandardOpenOption[] {StandardOpenOption.WRITE};
      case CREATE ->
          new StandardOpenOption[] {
            StandardOpenOption.WRITE,
            StandardOpenOption.CREATE,
            StandardOpenOption.TRUNCATE_EXISTING
          };
    };
  }

  private Descriptor descriptor(Path path, String mode) throws IOException {
    var descriptor = new Descriptor(new RandomAccessFile(path.toFile(), mode));
    resources.add(descriptor);
    return descriptor;
  }

  @Override
  public int read(long position, byte[] into, int offset, int length) throws IOException {
    Descriptor reader = readers.get(Math.floorMod(Thread.currentThread().hashCode(), READERS));
    synchronized (reader) {
      reader.file.seek(position);
      int done = 0;
      while (done < length) {
        int count = reader.file.read(into, offset + done, Math.min(length - done, MAX_READ));
        if (count < 0) {
          break;
        }
        done += count;
      }
      return done;
    }
  }

  @Override
  public void write(long position, byte[] from, int offset, int length) throws IOException {
    synchronized (writer) {
      if (position != writerAt) {
        writer.file.seek(position);
      }
      writerAt = -1;
      writer.file.write(from, offset, length);
      writerAt = position + length;
    }
  }

  @Override
  public void force() throws IOException {
    CallStack.requireRoomForFile();
    channel.force(false);
  }

  @Override
  public long size() throws IOException {
    CallStack.requireRoomForFile();
    return channel.size();
  }

  @Override
  public void truncate(long size) throws IOException {
    CallStack.requireRoomForFile();
    channel.truncate(size);
  }

  @Override
  public void close() throws IOException {
    CallStack.requireRoomForFile();
    IOException failure = null;
    for (Closeable resource : resources) {
      try {
        resource.close();
      } catch (IOException e) {
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }
}
