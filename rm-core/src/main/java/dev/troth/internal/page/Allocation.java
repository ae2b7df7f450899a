package dev.troth.internal.page;

import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import java.util.BitSet;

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

  void write(ByteWriter out) {
    out.writeBytes(pages.toByteArray());
    out.writeBytes(blocks.toByteArray());
  }
}
