package dev.troth.internal.store;

import dev.troth.SalvageReport;
import dev.troth.StoreDamagedException;
import dev.troth.StoreOptions;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.Directory;
import dev.troth.internal.io.DirectoryLock;
import dev.troth.internal.io.Disk;
import dev.troth.internal.io.HeapShare;
import dev.troth.internal.io.Volume;
import dev.troth.internal.log.LogTail;
import dev.troth.internal.page.DataFile;
import dev.troth.internal.page.PageImage;
import dev.troth.internal.table.TableSalvage;
import dev.troth.internal.table.TableSnapshot;
import dev.troth.internal.table.Tables;
import dev.troth.internal.txn.SalvageReplay;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * One salvage. It copies what is readable of the last checkpoint, and replays the log onto the
 * copy, where no damaged page can stop it.
 */
public final class Rescue {
  private static final int MAX_LOSSES = 100;

  private final Disk disk;
  private final DataFile file;
  private final StoreOptions options;
  private final Set<String> losses = new LinkedHashSet<>();
  private long records;

  private record Report(long records, List<String> losses) implements SalvageReport {}

  private Rescue(Disk disk, DataFile file, StoreOptions options) {
    this.disk = disk;
    this.file = file;
    this.options = options;
  }

  public static SalvageReport run(Path damaged, Path target, StoreOptions given) {
    // The damaged store and its copy share the cache.
    long whole = HeapShare.ofCache(given.cacheBytes()).bytes();
    long half = Math.max(whole / 2, Math.min(whole, 1 << 20));
    StoreOptions options = given.toBuilder().readOnly(true).cacheBytes(half).build();
    Directory directory = Directory.at(damaged, false);
    Volume source = new Volume(directory.disk());
    source.refuseInside(target, "A salvage", "the damaged store's directory");
    try (DirectoryLock lock = directory.lock(true)) {
      Contents.requireStore(source);
      try (DataFile file = DataFile.open(source, Disk.Access.READ)) {
        return new Rescue(directory.disk(), file, options).into(Directory.created(target).disk());
      }
    }
  }

  private SalvageReport into(Disk target) {
    Contents.requireEmpty(new Volume(target));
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
    // An entry that fails is half applied, so the copy begins anew and stops before it.
    for (LogTail sound = copy(state, tail, target);
        sound.end() < tail.end();
        sound = copy(checkpoint(), tail, target)) {
      tail = sound;
    }
    Backup.verify(target, options);
    return new Report(records, List.copyOf(losses));
  }

  /** Returns the part of the log that could be applied. Unless that is all, it leaves no file. */
  private LogTail copy(Recovery state, LogTail tail, Disk target) {
    Volume volume = new Volume(target, "The salvage");
    try (PageImage image = new PageImage(volume, file.storeId(), options.cacheBytes());
        TableSnapshot damaged = state.tables.snapshot()) {
      Tables copy = new Tables(image.pager(), volume.health(), state.tables.kinds());
      TableSalvage tables =
          new TableSalvage(damaged.catalog(), state.pager.allocated(), copy, this::lose);
      tables.run();
      state.ledger.dropUnparked(copy, this::lose);
      SalvageReplay replay = new SalvageReplay(tables, state.ledger, copy, this::lose);
      LogTail sound = tail.before(entry -> !applies(entry, replay));
      if (sound.end() == tail.end()) {
        if (!losses.isEmpty()) {
          replay.finish();
        }
        if (!losses.isEmpty() || state.lineage().isBackup()) {
          state.ledger.markRestored();
        }
        records = copy.read(TableSalvage::countRecords);
        image.finish(tail.end(), Lineage.newTimeline().with(state.ledger));
      }
      return sound;
    }
  }

  private boolean applies(ByteReader entry, SalvageReplay replay) {
    try {
      replay.replay(entry);
      return true;
    } catch (StoreDamagedException e) {
      lose(
          "A transaction in the log cannot be applied, and is lost with all after it: "
              + e.getMessage());
      return false;
    }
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
