package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.troth.internal.io.MemoryDisk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.ErrorInjector;
import dev.troth.testing.Instrumented;
import dev.troth.testing.Tables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ten times the work takes about ten times the steps, however it is arranged. */
@ExtendWith(Instrumented.class)
class CostTest {
  private static final TableSpec<Integer, Long> TREE = TableSpec.tree("t", Codec.INT, Codec.LONG);
  private static final TableSpec<Integer, Long> HASH = TableSpec.hash("h", Codec.INT, Codec.LONG);
  private static final TableSpec<Integer, Long> DIGESTS =
      TableSpec.treeWithDigests("d", Codec.INT, Codec.LONG);

  /** A search tree adds a little to each step. A quadratic cost would give about a hundred. */
  private static final int MOST_GROWTH = 20;

  /** Does what comes first, and returns the work to count. */
  private interface Job {
    Runnable setUp(Store store, int size);
  }

  private static final Map<String, Job> JOBS =
      Map.ofEntries(
          entry("pop the first", each(TREE, (tx, i) -> pop(tx.table(TREE), false))),
          entry("pop the last", each(TREE, (tx, i) -> pop(tx.table(TREE), true))),
          entry("pop from a hash table", each(HASH, (tx, i) -> pop(tx.table(HASH), false))),
          entry("pop in children", each(TREE, inChild((tx, i) -> pop(tx.table(TREE), false)))),
          entry(
              "pop from a hash table in children",
              each(HASH, inChild((tx, i) -> pop(tx.table(HASH), false)))),
          entry("push and pop", each(TREE, (tx, i) -> pushAndPop(tx.table(TREE), -i))),
          entry(
              "push and pop in a hash table",
              each(
                  HASH,
                  (tx, i) -> {
                    pushAndPop(tx.table(HASH), -i);
                    if (i % 2 == 0) {
                      pop(tx.table(HASH), false);
                    }
                  })),
          entry("pop beside savepoints", each(TREE, CostTest::popBesideSavepoint)),
          entry(
              "put and count",
              each(
                  TREE,
                  (tx, i) -> {
                    tx.table(TREE).put(-i, 1L);
                    tx.table(TREE).size();
                  })),
          entry(
              "add and count in children",
              each(
                  TREE,
                  inChild(
                      (tx, i) -> {
                        tx.table(TREE).add(-i, 1);
                        tx.table(TREE).size();
                      }))),
          entry(
              "put and digest",
              each(
                  DIGESTS,
                  (tx, i) -> {
                    tx.table(DIGESTS).put(-i, 1L);
                    tx.table(DIGESTS).digest(Range.all());
                  })),
          entry(
              "append and read",
              each(
                  TREE,
                  (tx, i) -> {
                    tx.table(BLOBS).append(0, new byte[4]);
                    tx.table(BLOBS).read(0, i, 2);
                  })),
          entry(
              "overwrite and get",
              each(
                  TREE,
                  (tx, i) -> {
                    tx.table(BLOBS).write(0, i % 50, new byte[2]);
                    tx.table(BLOBS).get(0);
                  })),
          entry(
              "range locks and puts",
              each(
                  TREE,
                  (tx, i) -> {
                    scanAround(tx, i);
                    tx.table(TREE).put(-i, 1L);
                  })),
          entry(
              "savepoints",
              each(
                  TREE,
                  (tx, i) -> {
                    tx.savepoint();
                    tx.table(TREE).put(i, 2L);
                  })),
          entry(
              "tables",
              each(
                  TREE,
                  inChild((tx, i) -> tx.table(TableSpec.records("r" + i, Codec.LONG)).append(1L)))),
          entry(
              "peek in children that roll back",
              each(TREE, (tx, i) -> removeFirstSeenByChild(tx, TREE))),
          entry(
              "peek into a hash table in children",
              each(HASH, (tx, i) -> removeFirstSeenByChild(tx, HASH))),
          entry(
              "pop from a hash table beside a marker",
              each(
                  HASH,
                  (tx, i) -> {
                    tx.table(HASH).put(-1, 1L);
                    tx.table(HASH).remove(-1);
                    pop(tx.table(HASH), false);
                  })),
          entry(
              "pop from a hash table twice",
              each(
                  HASH,
                  (tx, i) -> {
                    Savepoint savepoint = tx.savepoint();
                    pop(tx.table(HASH), false);
                    savepoint.rollback();
                    pop(tx.table(HASH), false);
                  })),
          entry(
              "two digests",
              each(
                  DIGESTS,
                  (tx, i) -> {
                    tx.table(DIGESTS).put(-i, 1L);
                    tx.table(DIGESTS).digest(Range.lessThan(0));
                    tx.table(DIGESTS).digest(Range.all());
                  })),
          entry("siblings", CostTest::siblings),
          entry(
              "open transactions",
              holders(
                  (tx, i) -> {
                    tx.table(TREE).get(0);
                    tx.table(TREE).put(-1 - i, 1L);
                  })),
          entry(
              "open range locks",
              holders(
                  (tx, i) -> {
                    scanAround(tx, i);
                    tx.table(TREE).put(-1 - i, 1L);
                  })),
          entry(
              "prepared transactions",
              holders(
                  (tx, i) -> {
                    tx.table(TREE).add(0, 1);
                    tx.prepare("id" + i, new byte[0]);
                  })),
          entry("snapshots", CostTest::snapshots));

  static Set<String> jobs() {
    return new TreeSet<>(JOBS.keySet());
  }

  @ParameterizedTest
  @MethodSource("jobs")
  void stepsGrowWithTheJob(String name) {
    assertThat(steps(name, 2000, 16 << 20)).isLessThan(MOST_GROWTH * steps(name, 200, 16 << 20));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pop the first",
        "pop from a hash table",
        "push and pop",
        "savepoints",
        "put and count"
      })
  void stepsGrowWithTheJobAfterASpillToo(String name) {
    assertThat(steps(name, 5000, 16 << 10)).isLessThan(MOST_GROWTH * steps(name, 500, 16 << 10));
  }

  private static long steps(String name, int size, long writeSetBytes) {
    StoreOptions options =
        StoreOptions.builder().writeSetBytes(writeSetBytes).lockTimeout(Duration.ZERO).build();
    Engine engine = Engine.open(new MemoryDisk(), options);
    try (Store store = engine.newHandle(engine::abandon)) {
      return ErrorInjector.steps(JOBS.get(name).setUp(store, size));
    }
  }

  /** Runs a step for each record of a table, all in one transaction. */
  private static Job each(TableSpec<Integer, Long> table, ObjIntConsumer<Transaction> step) {
    return (store, size) -> {
      fill(store, table, size);
      return () -> store.run(tx -> IntStream.range(0, size).forEach(i -> step.accept(tx, i)));
    };
  }

  /** Runs a step in each of many transactions, which are all open at once. */
  private static Job holders(ObjIntConsumer<Transaction> step) {
    return (store, size) -> {
      fill(store, TREE, 4 * size);
      return () -> commitAfter(size, store::begin, step);
    };
  }

  private static Runnable siblings(Store store, int size) {
    return () ->
        store.run(tx -> commitAfter(size, tx::begin, (child, i) -> child.table(TREE).put(i, 1L)));
  }

  private static void commitAfter(
      int size, Supplier<Transaction> begin, ObjIntConsumer<Transaction> step) {
    List<Transaction> open = Stream.generate(begin).limit(size).toList();
    IntStream.range(0, size).forEach(i -> step.accept(open.get(i), i));
    open.forEach(Transaction::commit);
  }

  private static Runnable snapshots(Store store, int size) {
    return () -> {
      List<Snapshot> open = new ArrayList<>();
      for (long i = 0; i < size; i++) {
        Tables.put(store, "a", i);
        open.add(store.snapshot());
      }
      open.forEach(snapshot -> snapshot.table(ACCOUNTS).get("a"));
      open.forEach(Snapshot::close);
    };
  }

  private static ObjIntConsumer<Transaction> inChild(ObjIntConsumer<Transaction> step) {
    return (tx, i) -> {
      Transaction child = tx.begin();
      step.accept(child, i);
      child.commit();
    };
  }

  private static void fill(Store store, TableSpec<Integer, Long> table, int size) {
    store.run(tx -> IntStream.range(0, size).forEach(key -> tx.table(table).put(key, 1L)));
  }

  private static void pop(Table<Integer, Long> table, boolean last) {
    try (Cursor<Integer, Long> cursor = last ? table.scanReverse() : table.scan()) {
      assertThat(cursor.next() && table.remove(cursor.key())).isTrue();
    }
  }

  private static void removeFirstSeenByChild(Transaction tx, TableSpec<Integer, Long> table) {
    int first;
    try (Transaction child = tx.begin();
        Cursor<Integer, Long> cursor = child.table(table).scan()) {
      assertThat(cursor.next()).isTrue();
      first = cursor.key();
    }
    tx.table(table).remove(first);
  }

  private static void pushAndPop(Table<Integer, Long> table, int key) {
    table.put(key - 1, 1L);
    pop(table, false);
  }

  private static void popBesideSavepoint(Transaction tx, int i) {
    Savepoint savepoint = tx.savepoint();
    tx.table(TREE).put(-1, 1L);
    savepoint.rollback();
    pop(tx.table(TREE), false);
  }

  private static void scanAround(Transaction tx, int i) {
    Tables.drain(tx.table(TREE).scan(Range.between(4 * i, 4 * i + 2)));
  }
}
