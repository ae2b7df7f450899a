package dev.troth.internal.page;

import dev.troth.StorageException;
import dev.troth.StoreDamagedException;
import java.util.BitSet;

/**
 * Verifies a checkpoint in the file: every block's checksum, and the accounts of what is in use.
 */
final class FileCheck implements PageMap.Visitor {
  private final DataFile file;
  private final Findings findings;
  private final Allocation reached = new Allocation(new BitSet(), new BitSet());

  FileCheck(DataFile file, Findings findings) {
    this.file = file;
    this.findings = findings;
  }

  void run(PageMap map, BitSet rootedInMemory) {
    file.checkFixedBlocks(findings);
    Root root = file.root();
    map.walk(root.map(), this, findings);
    if (!root.state().isNone()) {
      findings.attempt(() -> checkAllocation(StateChain.find(file, root.state()), rootedInMemory));
    }
  }

  private void checkAllocation(StateChain chain, BitSet rootedInMemory) {
    chain.blocks().forEach(this::node);
    Allocation stored = Allocation.read(chain.reader(), chain);
    // Damage hides what lies behind it, which would show here as a flood of leaks.
    if (findings.problems().isEmpty()) {
      compare("page", reached.pages(), stored.pages());
      compare("block", reached.blocks(), stored.blocks());
      compare("block", reached.blocks(), rootedInMemory);
    }
  }

  @Override
  public void node(BlockRef ref) {
    if (ref.block() >= file.blocks()) {
      return; // Reading it says so.
    }
    if (reached.blocks().get(ref.block())) {
      throw file.damaged("block " + ref.block() + " is used twice");
    }
    reached.blocks().set(ref.block());
  }

  @Override
  public void page(long id, BlockRef ref) {
    node(ref);
    try {
      file.read(ref, () -> "page " + id);
    } catch (StoreDamagedException | StorageException e) {
      findings.addInFile(id, e);
      return;
    }
    if (id >= Integer.MAX_VALUE) {
      throw file.damaged("page " + id + " is beyond the highest id");
    }
    reached.pages().set((int) id);
  }

  private void compare(String unit, BitSet actual, BitSet recorded) {
    BitSet different = (BitSet) actual.clone();
    different.xor(recorded);
    different.stream()
        .forEach(
            n -> {
              String fault = actual.get(n) ? " is in use but counted as free" : " is leaked";
              findings.add(file.damaged(unit + " " + n + fault));
            });
  }
}
