package dev.troth.internal.page;

import dev.troth.InvalidStateException;
import java.util.BitSet;

/** Which blocks of the data file are free. Thread-safe. Costs four bits of heap for each block. */
final class Space {
  /** Blocks that a version of a page refers to in memory. */
  private final BitSet held = new BitSet();

  /** Blocks that the root on disk reaches. */
  private BitSet durable;

  /** Blocks that the next root will reach, as far as the running checkpoint has got. */
  private final BitSet next;

  /** The union of the three. */
  private BitSet taken;

  /** No block below this one is free. */
  private int lowest = DataFile.FIRST_BLOCK;

  Space(BitSet rooted) {
    durable = (BitSet) rooted.clone();
    next = (BitSet) rooted.clone();
    taken = (BitSet) rooted.clone();
  }

  /** Returns the lowest free block, now held. */
  synchronized int allocate() {
    int block = taken.nextClearBit(lowest);
    if (block == Integer.MAX_VALUE) {
      throw new InvalidStateException("The data file has reached its limit of 16 TiB");
    }
    lowest = block + 1;
    taken.set(block);
    held.set(block);
    return block;
  }

  synchronized boolean isTaken(BlockRef ref) {
    return taken.get(ref.block());
  }

  /** Keeps a block that is taken now from being freed by a checkpoint. */
  synchronized void hold(BlockRef ref) {
    if (!ref.isNone()) {
      held.set(ref.block());
    }
  }

  synchronized void release(BlockRef ref) {
    int block = ref.block();
    held.clear(block);
    if (!ref.isNone() && !durable.get(block) && !next.get(block)) {
      taken.clear(block);
      lowest = Math.min(lowest, block);
    }
  }

  synchronized void addToRoot(BlockRef ref) {
    next.set(ref.block());
  }

  synchronized void dropFromRoot(BlockRef ref) {
    next.clear(ref.block());
  }

  /** Returns the blocks that the next root reaches. Between checkpoints that is the durable one. */
  synchronized BitSet rooted() {
    return (BitSet) next.clone();
  }

  /** Frees what only the previous root reached. */
  synchronized void rootIsDurable() {
    durable = rooted();
    taken = rooted();
    taken.or(held);
    lowest = DataFile.FIRST_BLOCK;
  }

  synchronized int used() {
    return DataFile.FIRST_BLOCK + taken.cardinality();
  }

  /** Returns the number of blocks below which everything that is in use lies. */
  synchronized int end() {
    return Math.max(DataFile.FIRST_BLOCK, taken.length());
  }
}
