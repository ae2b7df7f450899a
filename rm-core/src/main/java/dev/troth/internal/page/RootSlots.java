package dev.troth.internal.page;

import dev.troth.internal.io.VolumeFile;
import dev.troth.spi.Pages;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The two copies of the root, in blocks 1 and 2.
 *
 * <p>A slot is written only while the other is known to be durable, so one always survives. Both
 * end up with the same root, so either can stand in for a damaged twin without going back in time.
 */
final class RootSlots {
  private final VolumeFile file;
  private Root root;
  private long serial;

  /** The one slot that an unclean stop may have left torn, or whole only in the system's cache. */
  private int suspect;

  private final boolean bothWereValid;

  RootSlots(VolumeFile file) {
    this.file = file;
    Root.Stored first = read(file, 0);
    Root.Stored second = read(file, 1);
    boolean secondIsNewer = first == null || (second != null && second.serial() > first.serial());
    Root.Stored newest = secondIsNewer ? second : first;
    if (newest == null) {
      throw file.damaged("neither block 1 nor block 2 holds a valid root");
    }
    bothWereValid = first != null && second != null;
    root = newest.root();
    serial = newest.serial();
    // The suspect was written last: it is the invalid one if there is one, or else the newer.
    suspect = first == null ? 0 : second == null || secondIsNewer ? 1 : 0;
  }

  /** Puts the first root into the image of a new file. */
  static void format(byte[] image) {
    for (int slot = 0; slot < 2; slot++) {
      System.arraycopy(Root.EMPTY.encode(slot), 0, image, position(slot), Root.SIZE);
    }
  }

  /** Returns what a slot holds now, or null if that is no valid root. */
  static Root.@Nullable Stored read(VolumeFile file, int slot) {
    return Root.decode(file.read(position(slot), Root.SIZE));
  }

  Root root() {
    return root;
  }

  /** Returns whether a slot is valid, and yet neither holds the root that is in use. */
  boolean holdAnotherRoot() {
    boolean anyValid = false;
    for (int slot = 0; slot < 2; slot++) {
      Root.Stored stored = read(file, slot);
      if (stored != null && Arrays.equals(stored.root().encode(0), root.encode(0))) {
        return false;
      }
      anyValid |= stored != null;
    }
    return anyValid;
  }

  /**
   * Writes the root that open found. A slot that holds it gets the same bytes, which cannot tear.
   */
  void reaffirm() {
    if (bothWereValid) {
      serial--;
    }
    write(root);
  }

  void write(Root next) {
    for (int i = 0; i < 2; i++) {
      file.write(position(suspect), next.encode(++serial), 0, Root.SIZE);
      file.force();
      suspect ^= 1;
    }
    root = next;
  }

  private static int position(int slot) {
    return (1 + slot) * Pages.SIZE;
  }
}
