package dev.troth.internal.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Initializes the engine's classes while there is room. A class whose initializer meets a full heap
 * or stack is unusable for as long as its loader lives, and opening the store again would not help.
 */
final class Preloading {
  /** By package, every class of the engine that has an initializer. A test keeps it complete. */
  private static final Map<String, String> CLASSES =
      Map.ofEntries(
          Map.entry(
              "dev.troth",
              "Codec Durability Outcome Range$Edge StoreOptions Transaction$State TupleCodec"),
          Map.entry(
              "dev.troth.internal.io",
              "Bytes DirectoryLock Disk$Access FileHeader Health HeapShare KeySpan Mutex RealDisk RealFile$1 TemporaryFile"),
          Map.entry("dev.troth.internal.lock", "LockMode LockMode$1 Refusal Refusal$Reason Target"),
          Map.entry(
              "dev.troth.internal.log",
              "GroupQueue LogFiles RecordHeader$Kind Segment SegmentWriter"),
          Map.entry("dev.troth.internal.page", "BlockRef History PageMap PageMap$Top Root"),
          Map.entry(
              "dev.troth.internal.store", "Delivery Engine FileWatch Lineage OpenStores Writer"),
          Map.entry(
              "dev.troth.internal.table", "Extents Kinds LargeValue Latch LeakMark TableLabel"),
          Map.entry(
              "dev.troth.internal.table.kind",
              "Bucket HashRoot NumberedRecords PageArray RecordPage Tree TreeCursor"),
          Map.entry(
              "dev.troth.internal.txn",
              "Activity Coding Coding$1 Locking$1 Refusals$1 Retry SystemKey TxnWrites$Attempt"),
          Map.entry("dev.troth.internal.txn.writes", "Changes Manifest TableWrites$Total"));

  private static volatile boolean done;

  private Preloading() {}

  static void ensure() {
    if (done) {
      return;
    }
    for (String name : classNames()) {
      try {
        Class.forName(name, true, Preloading.class.getClassLoader());
      } catch (ClassNotFoundException e) {
        // Another compiler has named its own classes otherwise. They are initialized when used.
      }
    }
    done = true;
  }

  static List<String> classNames() {
    List<String> names = new ArrayList<>();
    CLASSES.forEach(
        (prefix, classes) -> {
          for (String name : classes.split(" ", -1)) {
            names.add(prefix + "." + name);
          }
        });
    return names;
  }
}
