package dev.troth.internal.page;

import dev.troth.internal.io.ByteWriter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** One state of the pages on its way to the file, while the writer goes on to later ones. */
public final class Checkpoint {
  /** One huge force would keep the disk from the log's forces for as long as it takes. */
  private static final int PAGES_PER_FORCE = 64;

  private final Pager pager;
  private final DataFile file;
  private final Space space;
  private final PageMap map;
  private final StateChain oldState;
  private final PageCache.Changes changes;
  private final BitSet allocated;

  /** The blocks of the captured pages that are stored so far. */
  private final PageNumbers stored = new PageNumbers();

  /** The blocks of the map and the state, which each attempt writes anew. */
  private final List<BlockRef> ownBlocks = new ArrayList<>();

  Checkpoint(
      Pager pager,
      DataFile file,
      Space space,
      PageMap map,
      StateChain oldState,
      PageCache.Changes changes,
      BitSet allocated) {
    this.pager = pager;
    this.file = file;
    this.space = space;
    this.map = map;
    this.oldState = oldState;
    this.changes = changes;
    this.allocated = allocated;
  }

  /**
   * Writes the pages, the map, the state and then the root. After an Error that has not stopped the
   * engine, it can be called again. After any other failure the pager must not be used.
   *
   * @param logPosition how far the log is applied to these pages
   * @param closed whether no log follows
   * @param state what else belongs to this moment, to be restored at open
   */
  public void write(long logPosition, boolean closed, Consumer<ByteWriter> state) {
    ownBlocks.forEach(space::dropFromRoot);
    ownBlocks.clear();
    PageMap.Top top = map.update(file.root().map(), new MapUpdate());
    oldState.blocks().forEach(space::dropFromRoot);
    Allocation allocation = new Allocation(allocated, space.rooted());
    StateChain chain =
        StateChain.write(
            file,
            this::storeBlock,
            out -> {
              allocation.write(out);
              state.accept(out);
            });
    file.force();
    Root root = new Root(logPosition, closed, top, chain.last());
    file.health()
        .guard(
            () -> {
              file.commit(root);
              pager.finishCheckpoint(top, chain);
            });
  }

  /** Writes a block that only the root will keep alive. */
  private BlockRef storeBlock(byte[] content) {
    BlockRef ref = file.write(space.allocate(), content);
    ownBlocks.add(ref);
    space.addToRoot(ref);
    space.release(ref);
    return ref;
  }

  private final class MapUpdate implements PageMap.Update {
    private int written;

    @Override
    public long nextChanged(long from) {
      int id = from < Integer.MAX_VALUE ? changes.ids().nextSetBit((int) from) : -1;
      return id < 0 ? Long.MAX_VALUE : id;
    }

    @Override
    public BlockRef store(long id) {
      if (!allocated.get((int) id)) {
        return BlockRef.NONE;
      }
      BlockRef evicted = changes.evicted().ref(id);
      if (!evicted.isNone()) {
        return evicted;
      }
      if (stored.get(id) == 0) {
        if (++written % PAGES_PER_FORCE == 0) {
          file.force();
        }
        stored.reserve(id);
        pager.store(
            changes.frames().element(),
            ref -> {
              stored.set(id, ref.pack());
              changes.frames().remove();
            });
      }
      return BlockRef.unpack(stored.get(id));
    }

    @Override
    public BlockRef storeNode(byte[] node) {
      return storeBlock(node);
    }

    @Override
    public void drop(BlockRef ref) {
      space.dropFromRoot(ref);
    }
  }
}
