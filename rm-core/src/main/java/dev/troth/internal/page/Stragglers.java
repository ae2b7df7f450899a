package dev.troth.internal.page;

import java.util.BitSet;

/**
 * Finds the pages that must be written anew before a checkpoint has nothing at or beyond a block.
 */
final class Stragglers implements PageMap.Visitor {
  final BitSet pages = new BitSet();
  private final int limit;

  /** A node of the map moves when any page below it does. */
  private boolean underStraggler;

  Stragglers(int limit) {
    this.limit = limit;
  }

  @Override
  public void node(BlockRef ref) {
    underStraggler |= ref.block() >= limit;
  }

  @Override
  public void page(long id, BlockRef ref) {
    if ((underStraggler || ref.block() >= limit) && id < Integer.MAX_VALUE) {
      pages.set((int) id);
    }
    underStraggler = false;
  }
}
