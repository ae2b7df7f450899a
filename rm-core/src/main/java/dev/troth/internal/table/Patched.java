package dev.troth.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value with ranges written over it or past its end. A gap reads as zeros. */
public final class Patched implements Content {
  private record Patch(long start, Content bytes) {}

  private final List<Patch> patches = new ArrayList<>();
  private long length;

  /** Begins with a value, or with none. */
  public Patched(@Nullable Content base) {
    if (base != null) {
      write(0, base);
    }
  }

  public void write(long offset, Content bytes) {
    patches.add(new Patch(offset, bytes));
    length = Math.max(length, offset + bytes.length());
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public void read(long position, byte[] into, int offset, int count) {
    Arrays.fill(into, offset, offset + count, (byte) 0);
    for (Patch patch : patches) {
      long from = Math.max(position, patch.start);
      long to = Math.min(position + count, patch.start + patch.bytes.length());
      if (from < to) {
        patch.bytes.read(
            from - patch.start, into, offset + (int) (from - position), (int) (to - from));
      }
    }
  }
}
