package dev.troth.benchmarks;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;

/** The stores, and the workloads that each can do with the durability that they ask for. */
enum Contender {
  TROTH("Troth", TrothSubject::new, EnumSet.complementOf(EnumSet.of(Workload.FORCE))),
  ROCKSDB("RocksDB", RocksSubject::new, EnumSet.complementOf(EnumSet.of(Workload.FORCE))),
  JE("JE", JeSubject::new, EnumSet.complementOf(EnumSet.of(Workload.FORCE))),
  DERBY("Derby", DerbySubject::new, EnumSet.range(Workload.FORCED_1, Workload.XA_16)),
  LMDB("LMDB", LmdbSubject::new, EnumSet.range(Workload.SOFT, Workload.SCAN)),
  MVSTORE("MVStore", MvStoreSubject::new, EnumSet.range(Workload.GET_1, Workload.SCAN)),
  XODUS("Xodus", XodusSubject::new, EnumSet.range(Workload.GET_1, Workload.SCAN)),
  DISK("Disk", BareDisk::new, EnumSet.of(Workload.FORCE));

  interface Opener {
    Subject open(Path directory) throws Exception;
  }

  final String title;

  @SuppressWarnings("ImmutableEnumChecker") // A constructor.
  final Opener opener;

  @SuppressWarnings("ImmutableEnumChecker") // An unmodifiable copy.
  final Set<Workload> workloads;

  Contender(String title, Opener opener, Set<Workload> workloads) {
    this.title = title;
    this.opener = opener;
    this.workloads = Set.copyOf(workloads);
  }
}
