package dev.troth.internal.store;

import dev.troth.SalvageReport;
import dev.troth.StoreDamagedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.DirectoryLock;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.LogTail;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.page.PageImage;
import dev.troth.internal.table.Gleaning;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.internal.table.Tables;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** One salvage. It only reads the damaged store, so what its log changes stays on the heap. */
public final class Rescue {
  private static final int MAX_LOSSES = 100;

  private final Disk disk;
  private final DataFile file;
  private final StoreOptions options;
  private final Set<String> losses = new LinkedHashSet<>();

  private record Report(long records, List<String> losses) implements SalvageReport {}

  private Rescue(Disk disk, DataFile file, StoreOptions options) {
    this.disk = disk;
    this.file = file;
    this.options = options;
  }

  public static SalvageReport run(Path damaged, Path target, StoreOptions given) {
    StoreOptions options = given.toBuilder().readOnly(true).build();
    Directory directory = Directory.at(damaged, false);
    Volume source = new Volume(directory.disk());
    try (DirectoryLock lock = directory.lock(true)) {
      Contents.requireStore(source);
      try (DataFile file = DataFile.open(source, Disk.Access.READ)) {
        return new Rescue(directory.disk(), file, options).into(Directory.created(target).disk());
      }
    }
  }

  private SalvageReport into(Disk target) {
    Volume volume = new Volume(target, "The salvage");
    Contents.requireEmpty(volume);
    Recovery state = recover();
    long records;
    try (PageImage image = new PageImage(volume, file.storeId());
        TableSnapshot snapshot = state.tables.snapshot()) {
      Tables copy = new Tables(image.pager(), volume.health(), state.tables.kinds());
      records = Gleaning.copy(snapshot.catalog(), copy, this::lose);
      state.ledger.dropUnparked(copy, this::lose);
      if (!losses.isEmpty() || state.lineage().isBackup()) {
        state.ledger.markRestored();
      }
      image.finish(state.end().position(), Lineage.newTimeline().with(state.ledger));
    }
    Backup.verify(target, options);
    return new Report(records, List.copyOf(losses));
  }

  /** An entry that fails is half applied, so the replay begins anew and stops before it. */
  private Recovery recover() {
    Recovery state = checkpoint();
    boolean knowsLineage = losses.isEmpty();
    if (knowsLineage) {
      LogTail.refuseStrangers(new Volume(disk), file.storeId(), state.lineage().timeline());
    }
    LogTail tail =
        LogTail.findReadable(
            new Volume(disk),
            file.storeId(),
            state.end().position(),
            state.pager.wasClosed(),
            this::lose);
    if (knowsLineage) {
      tail.verifyFollows(state.end());
    }
    LogTail sound =
        tail.before(
            entry -> {
              try {
                state.ledger.replay(entry, state.tables);
                return false;
              } catch (StoreDamagedException e) {
                lose(
                    "A transaction in the log cannot be applied, and is lost with all after it: "
                        + e.getMessage());
                return true;
              }
            });
    Recovery again = checkpoint();
    again.replay(sound);
    return again;
  }

  private Recovery checkpoint() {
    return new Recovery(new Volume(disk), file, options, this::lose);
  }

  private void lose(String what) {
    if (losses.size() < MAX_LOSSES) {
      losses.add(what);
    }
  }
}
