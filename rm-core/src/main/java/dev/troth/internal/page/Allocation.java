package dev.troth.internal.page;

import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import java.util.BitSet;
import java.util.function.Consumer;

/**
 * What a checkpoint has in use. It begins the checkpoint's state, so that open need not walk the
 * page map.
 *
 * @param pages the page ids
 * @param blocks the blocks; as stored, without those of the chain that holds this very set
 */
record Allocation(BitSet pages, BitSet blocks) {

  static Allocation read(ByteReader in, StateChain chain) {
    Allocation read =
        new Allocation(BitSet.valueOf(in.readBytes()), BitSet.valueOf(in.readBytes()));
    chain.blocks().forEach(ref -> read.blocks.set(ref.block()));
    return read;
  }

  /** Reads the start of a checkpoint's state, if it has any, and gives the rest to {@code rest}. */
  static Allocation restore(StateChain state, Consumer<ByteReader> rest) {
    if (state.blocks().isEmpty()) {
      return new Allocation(new BitSet(), new BitSet());
    }
    ByteReader in = state.reader();
    Allocation allocation = read(in, state);
    rest.accept(in);
    in.finish();
    return allocation;
  }

  /** Rebuilds what the page map reaches, without reading the pages. */
  static Allocation walk(DataFile file) {
    Allocation found = new Allocation(new BitSet(), new BitSet());
    long blocks = file.blocks();
    new PageMap(file, 0)
        .walk(
            file.root().map(),
            new PageMap.Visitor() {
              @Override
              public void node(BlockRef ref) {
                if (ref.block() < blocks) {
                  found.blocks.set(ref.block());
                }
              }

              @Override
              public void page(long id, BlockRef ref) {
                node(ref);
                if (id < Integer.MAX_VALUE) {
                  found.pages.set((int) id);
                }
              }
            },
            new Findings());
    return found;
  }

  void write(ByteWriter out) {
    out.writeBytes(pages.toByteArray());
    out.writeBytes(blocks.toByteArray());
  }
}
