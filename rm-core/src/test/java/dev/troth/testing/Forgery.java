package dev.troth.testing;

import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.page.Pager;
import java.util.function.Consumer;

/** Changes pages in a way that no checksum shows. */
public final class Forgery {
  private Forgery() {}

  /**
   * Edits a page of a closed store whose state is all zeros: never restored or archived, with
   * nothing in doubt.
   */
  public static void edit(Disk disk, long page, Consumer<byte[]> change) {
    try (DataFile file = DataFile.open(new Volume(disk), Disk.Access.WRITE)) {
      Pager pager = new Pager(file, 1 << 20, ByteReader::skipRest);
      change.accept(pager.write(page));
      pager
          .beginCheckpoint()
          .write(pager.checkpointPosition(), true, state -> state.write(new byte[5], 5));
    }
  }
}
