package dev.troth.xa.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.DeadlockException;
import dev.troth.Range;
import dev.troth.ReadableTable;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.Workspace;
import dev.troth.testing.Tables;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import dev.troth.xa.internal.branch.BranchId;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/** Random transactions over a window of keys that moves on, so that keys keep coming into being. */
@SuppressWarnings("ThreadPriorityCheck") // Yielding only stirs the order of the threads.
final class Appenders {
  static final TableSpec<Integer, List<Long>> LISTS =
      TableSpec.tree("lists", Codec.INT, Codec.of("longs", Appenders::encode, Appenders::decode));

  private static final int WINDOW = 12;

  final Queue<Attempt> history = new ConcurrentLinkedQueue<>();
  final AtomicInteger deadlocks = new AtomicInteger();

  private final Store store;
  private final ExecutorService children;
  private final AtomicLong elements = new AtomicLong();
  private final AtomicInteger begun = new AtomicInteger();

  Appenders(Store store, ExecutorService children) {
    this.store = store;
    this.children = children;
  }

  /** Runs one transaction until it has ended in some other way than as a deadlock's victim. */
  void runOne(SplittableRandom random) throws XAException {
    int base = begun.getAndIncrement() / 6;
    switch (random.nextInt(8)) {
      case 0 -> readSnapshot(base, random);
      case 1, 2, 3 -> runBranch(base, random);
      default -> runLocal(base, random);
    }
  }

  private void readSnapshot(int base, SplittableRandom random) {
    Attempt attempt = newAttempt();
    try (Snapshot snapshot = store.snapshot()) {
      scan(snapshot.table(LISTS), attempt, base, base + WINDOW, random.nextBoolean());
    }
    attempt.committed = true;
  }

  private void runLocal(int base, SplittableRandom random) {
    Attempt last =
        store.call(
            tx -> {
              Attempt attempt = newAttempt();
              try {
                work(tx, attempt, base, random, 0);
              } catch (DeadlockException victim) {
                deadlocks.incrementAndGet();
                throw victim;
              }
              return attempt;
            });
    last.committed = true;
  }

  private void runBranch(int base, SplittableRandom random) throws XAException {
    Attempt attempt = newAttempt();
    Xid xid = BranchId.random();
    try (XaSession session = XaStore.of(store).session()) {
      XAResource resource = session.xaResource();
      resource.start(xid, XAResource.TMNOFLAGS);
      try {
        work(session, attempt, base, random, 0);
      } catch (DeadlockException victim) {
        deadlocks.incrementAndGet();
        resource.rollback(xid);
        return;
      }
      resource.end(xid, XAResource.TMSUCCESS);
      if (resource.prepare(xid) == XAResource.XA_RDONLY) {
        attempt.committed = true;
      } else if (random.nextInt(5) == 0) {
        resource.rollback(xid);
      } else {
        resource.commit(xid, false);
        attempt.committed = true;
      }
    }
  }

  private void work(
      Workspace workspace, Attempt attempt, int base, SplittableRandom random, int depth) {
    Table<Integer, List<Long>> table = workspace.table(LISTS);
    for (int calls = 1 + random.nextInt(4); calls > 0; calls--) {
      int key = base + random.nextInt(WINDOW);
      int choice = random.nextInt(depth < 2 ? 40 : 35);
      if (choice < 17) {
        append(table, attempt, key, random.nextBoolean());
      } else if (choice < 25) {
        attempt.reads.add(new Attempt.Read(key, orEmpty(table.get(key))));
      } else if (choice < 34) {
        scan(table, attempt, key, key + 4, random.nextBoolean());
      } else if (choice < 35) {
        long size = table.size();
        Thread.yield();
        assertThat(table.size()).as("a second count").isEqualTo(size);
      } else {
        runChildren(workspace, attempt, base, random, depth);
      }
      Thread.yield();
    }
  }

  private void runChildren(
      Workspace parent, Attempt attempt, int base, SplittableRandom random, int depth) {
    List<CompletableFuture<Void>> running = new ArrayList<>();
    for (int count = 1 + random.nextInt(3); count > 0; count--) {
      Transaction child = parent.begin();
      SplittableRandom own = random.split();
      running.add(
          CompletableFuture.runAsync(
              () -> {
                Attempt part = new Attempt();
                try (child) {
                  work(child, part, base, own, depth + 1);
                  if (own.nextInt(4) > 0) {
                    child.commit();
                    part.committed = true;
                  }
                } catch (DeadlockException victim) {
                  deadlocks.incrementAndGet(); // Its parent goes on without it.
                }
                attempt.adopt(part);
              },
              children));
    }
    running.forEach(CompletableFuture::join);
  }

  private void append(
      Table<Integer, List<Long>> table, Attempt attempt, int key, boolean forUpdate) {
    List<Long> list = orEmpty(forUpdate ? table.getForUpdate(key) : table.get(key));
    attempt.reads.add(new Attempt.Read(key, list));
    long element = elements.incrementAndGet();
    table.put(key, Stream.concat(list.stream(), Stream.of(element)).toList());
    attempt.appends.add(new Attempt.Append(key, element));
  }

  private static void scan(
      ReadableTable<Integer, List<Long>> table,
      Attempt attempt,
      int from,
      int to,
      boolean reverse) {
    Range<Integer> range = Range.between(from, to);
    Map<Integer, List<Long>> found =
        Tables.drain(reverse ? table.scanReverse(range) : table.scan(range));
    IntStream.range(from, to)
        .forEach(key -> attempt.reads.add(new Attempt.Read(key, orEmpty(found.get(key)))));
  }

  private Attempt newAttempt() {
    Attempt attempt = new Attempt();
    history.add(attempt);
    return attempt;
  }

  private static List<Long> orEmpty(List<Long> list) {
    return list == null ? List.of() : list;
  }

  private static byte[] encode(List<Long> list) {
    ByteBuffer bytes = ByteBuffer.allocate(list.size() * Long.BYTES);
    list.forEach(bytes::putLong);
    return bytes.array();
  }

  private static List<Long> decode(byte[] bytes) {
    LongBuffer longs = ByteBuffer.wrap(bytes).asLongBuffer();
    return IntStream.range(0, longs.limit()).mapToObj(longs::get).toList();
  }
}
