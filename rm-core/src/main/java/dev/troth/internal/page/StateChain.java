package dev.troth.internal.page;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Bytes;
import dev.troth.spi.Pages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A message of any length in a chain of blocks. Each block refers to the one before it, so the
 * message can be written as a stream and still be covered by the checksum in the root.
 */
final class StateChain {
  private static final int PREVIOUS = 0;
  private static final int LENGTH = BlockRef.SIZE;
  private static final int CONTENT = LENGTH + Short.BYTES;
  private static final int CAPACITY = Pages.SIZE - CONTENT;

  private final DataFile file;
  private final List<BlockRef> blocks = new ArrayList<>();

  private StateChain(DataFile file) {
    this.file = file;
  }

  static StateChain write(
      DataFile file, Function<byte[], BlockRef> store, Consumer<ByteWriter> message) {
    StateChain chain = new StateChain(file);
    ByteWriter out =
        new ByteWriter(
            CAPACITY,
            (fragment, length, last) -> {
              byte[] block = new byte[Pages.SIZE];
              chain.last().write(block, PREVIOUS);
              Bytes.putU16(block, LENGTH, length);
              System.arraycopy(fragment, 0, block, CONTENT, length);
              chain.blocks.add(store.apply(block));
            });
    message.accept(out);
    out.finish();
    return chain;
  }

  static StateChain empty(DataFile file) {
    return new StateChain(file);
  }

  /** Finds and verifies the blocks of the chain that ends with {@code last}. */
  static StateChain find(DataFile file, BlockRef last) {
    StateChain chain = new StateChain(file);
    long limit = file.blocks();
    for (BlockRef ref = last; !ref.isNone(); ref = BlockRef.read(chain.read(ref), PREVIOUS)) {
      if (chain.blocks.size() > limit) {
        throw chain.damaged("runs in a circle");
      }
      chain.blocks.add(ref);
    }
    Collections.reverse(chain.blocks);
    return chain;
  }

  List<BlockRef> blocks() {
    return blocks;
  }

  BlockRef last() {
    return blocks.isEmpty() ? BlockRef.NONE : blocks.get(blocks.size() - 1);
  }

  ByteReader reader() {
    Iterator<BlockRef> remaining = blocks.iterator();
    ByteReader.Source source =
        new ByteReader.Source() {
          @Override
          public byte @Nullable [] next() {
            if (!remaining.hasNext()) {
              return null;
            }
            byte[] block = read(remaining.next());
            int length = Bytes.getU16(block, LENGTH);
            if (length > CAPACITY) {
              throw damaged("has a part that is longer than its block");
            }
            return Arrays.copyOfRange(block, CONTENT, CONTENT + length);
          }

          @Override
          public StoreDamagedException damaged(String detail) {
            return StateChain.this.damaged(detail);
          }
        };
    return new ByteReader(source, (long) blocks.size() * CAPACITY);
  }

  private byte[] read(BlockRef ref) {
    return file.read(ref, () -> "the checkpoint's state");
  }

  private StoreDamagedException damaged(String detail) {
    return file.damaged(
        "the checkpoint's state that ends in block " + last().block() + " " + detail);
  }
}
