package dev.troth.internal.table;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.troth.StoreDamagedException;
import dev.troth.spi.Pages;
import dev.troth.spi.WritablePages;
import java.util.Arrays;

/**
 * A page to which nothing refers, and which says that damage kept some garbage from being freed.
 * Without it a salvage could not tell a dropped table's pages from those below a damaged page.
 */
final class LeakMark {
  private static final byte[] CONTENT = "TROTHLEAK".getBytes(US_ASCII);

  private LeakMark() {}

  static void leave(WritablePages pages) {
    System.arraycopy(CONTENT, 0, pages.write(pages.allocate()), 0, CONTENT.length);
  }

  static boolean isAt(Pages pages, long id) {
    try {
      return Arrays.equals(pages.read(id), 0, CONTENT.length, CONTENT, 0, CONTENT.length);
    } catch (StoreDamagedException e) {
      return false;
    }
  }
}
