package dev.troth.internal.page;

import dev.troth.NotAStoreException;
import dev.troth.StoreDamagedException;
import dev.troth.TrothException;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.FileHeader;
import dev.troth.internal.io.Health;
import dev.troth.internal.io.Mutex;
import dev.troth.internal.io.Volume;
import dev.troth.internal.io.VolumeFile;
import dev.troth.spi.Pages;
import java.util.Arrays;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The data file as a header, a root and numbered blocks. Thread-safe. */
public final class DataFile implements AutoCloseable {
  public static final String NAME = "troth.data";

  /** The blocks before this one are the header and the root's two slots. */
  static final int FIRST_BLOCK = 3;

  private final VolumeFile file;
  private final UUID storeId;
  private final Mutex rootLock = new Mutex();
  private final RootSlots slots;
  private volatile boolean rootIsDurable;

  /** Takes the writes if the file is open for reading only. */
  private final @Nullable SpilledBlocks spilled;

  private DataFile(VolumeFile file, boolean readOnly) {
    this.spilled = readOnly ? new SpilledBlocks() : null;
    this.file = file;
    if (isForeign(file)) {
      throw new NotAStoreException(file + " is not a Troth data file; choose another directory");
    }
    this.storeId = FileHeader.DATA.read(file);
    this.slots = new RootSlots(file);
  }

  /** Creates the data file of an empty store. */
  public static void create(Volume volume, UUID storeId) {
    volume.create(NAME, emptyImage(storeId));
  }

  public static DataFile open(Volume volume, Disk.Access access) {
    return over(volume.open(NAME, access), access == Disk.Access.READ, file -> {});
  }

  /** Makes a file that nobody will open after a crash. */
  static DataFile unforced(Volume volume, String name, UUID storeId) {
    byte[] image = emptyImage(storeId);
    DataFile scratch =
        over(
            volume.open(name, Disk.Access.CREATE),
            false,
            file -> file.write(0, image, 0, image.length));
    scratch.rootIsDurable = true;
    return scratch;
  }

  private static DataFile over(
      VolumeFile file, boolean readOnly, Consumer<VolumeFile> preparation) {
    try {
      preparation.accept(file);
      return new DataFile(file, readOnly);
    } catch (RuntimeException e) {
      Cleanup.after(e, file);
      throw e;
    }
  }

  private static byte[] emptyImage(UUID storeId) {
    byte[] image = Arrays.copyOf(FileHeader.DATA.encode(storeId), FIRST_BLOCK * Pages.SIZE);
    RootSlots.format(image);
    return image;
  }

  /** A file is ours but damaged if it was emptied, or if a root outlived its magic number. */
  private static boolean isForeign(VolumeFile file) {
    return !FileHeader.DATA.begins(file)
        && file.size() >= Long.BYTES
        && RootSlots.read(file, 0) == null
        && RootSlots.read(file, 1) == null;
  }

  public UUID storeId() {
    return storeId;
  }

  Health health() {
    return file.health();
  }

  Root root() {
    return rootLock.call(() -> slots.root());
  }

  /**
   * Returns whether the file now has a sound header or root of another store, or of another time.
   * Mere damage, or a failed read, is left to the call that needs those bytes.
   */
  public boolean wasOverwritten() {
    if (rootLock.isHeldByAnother()) {
      return false; // A checkpoint is changing the root.
    }
    try {
      return rootLock.call(
          () -> slots.holdAnotherRoot() || !FileHeader.DATA.read(file).equals(storeId));
    } catch (TrothException e) {
      return false;
    }
  }

  /** Reads and verifies a block, which {@code content} names if it is damaged. */
  byte[] read(BlockRef ref, Supplier<String> content) {
    byte[] bytes = spilled == null ? null : spilled.read(ref.block());
    if (bytes == null) {
      bytes = file.read((long) ref.block() * Pages.SIZE, Pages.SIZE);
    }
    if (bytes.length < Pages.SIZE) {
      throw damaged(content.get() + " is in block " + ref.block() + ", beyond the end of the file");
    }
    int checksum = Bytes.checksum(bytes, 0, Pages.SIZE);
    if (checksum != ref.checksum()) {
      throw damaged(
          "%s in block %d has checksum %08x instead of %08x"
              .formatted(content.get(), ref.block(), checksum, ref.checksum()));
    }
    return bytes;
  }

  BlockRef write(int block, byte[] bytes) {
    if (spilled != null) {
      spilled.write(block, bytes);
    } else {
      if (!rootIsDurable) {
        reaffirmRoot();
      }
      file.write((long) block * Pages.SIZE, bytes, 0, Pages.SIZE);
    }
    return new BlockRef(block, Bytes.checksum(bytes, 0, Pages.SIZE));
  }

  /**
   * Writes the root anew, unless that was done. The one that open found may exist only in the
   * system's cache, and then the blocks and the log that it does not need still belong to the root
   * on the disk.
   */
  public void reaffirmRoot() {
    rootLock.run(
        () -> {
          if (!rootIsDurable) {
            slots.reaffirm();
            rootIsDurable = true;
          }
        });
  }

  void force() {
    file.force();
  }

  /** Makes a root durable. The caller has forced the blocks that it refers to. */
  void commit(Root root) {
    rootLock.run(() -> slots.write(root));
  }

  long blocks() {
    return file.size() / Pages.SIZE;
  }

  void truncate(int blocks) {
    file.truncate((long) blocks * Pages.SIZE);
  }

  /** Reads the header and both slots again, and reports what is damaged. */
  void checkFixedBlocks(Findings findings) {
    findings.attempt(() -> FileHeader.DATA.read(file));
    for (int slot = 0; slot < 2; slot++) {
      if (RootSlots.read(file, slot) == null) {
        findings.add(
            damaged(
                "block " + (1 + slot) + " holds no valid root; the next checkpoint restores it"));
      }
    }
  }

  StoreDamagedException damaged(String detail) {
    return file.damaged(detail);
  }

  @Override
  public void close() {
    try (spilled) {
      file.close();
    }
  }
}
