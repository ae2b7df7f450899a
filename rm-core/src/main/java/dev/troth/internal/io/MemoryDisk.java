package dev.troth.internal.io;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A directory on the heap. */
public final class MemoryDisk implements Disk {
  private final Map<String, MemoryFile> files = new ConcurrentHashMap<>();

  @Override
  public DiskFile open(String name, Access access) throws IOException {
    if (access == Access.CREATE) {
      files.put(name, new MemoryFile());
    }
    return existing(name, files.get(name));
  }

  @Override
  public List<String> list() {
    return List.copyOf(files.keySet());
  }

  @Override
  public void rename(String from, String to) throws IOException {
    files.put(to, existing(from, files.remove(from)));
  }

  @Override
  public void delete(String name) throws IOException {
    existing(name, files.remove(name));
  }

  @Override
  public void forceDirectory() {}

  @Override
  public String location() {
    return "memory";
  }

  private static MemoryFile existing(String name, @Nullable MemoryFile file) throws IOException {
    if (file == null) {
      throw new NoSuchFileException(name);
    }
    return file;
  }
}
