package dev.troth.benchmarks;

import dev.troth.Store;
import dev.troth.Table;
import dev.troth.Transaction;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Calls that take too little time for anything but JMH to measure. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(InnerLoops.PUTS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 2, time = 1)
public class InnerLoops {
  static final int PUTS = 100;

  private final List<byte[]> keys = Records.keys(0, PUTS);
  private final byte[] value = Records.value(keys.get(0));
  private Store store;

  @Setup
  public void open() {
    store = Store.inMemory();
    store.run(tx -> keys.forEach(key -> tx.table(TrothSubject.RECORDS).put(key, value)));
  }

  @TearDown
  public void close() {
    store.close();
  }

  @Benchmark
  public void put() {
    try (Transaction tx = store.begin()) {
      Table<byte[], byte[]> table = tx.table(TrothSubject.RECORDS);
      keys.forEach(key -> table.put(key, value));
    }
  }

  @Benchmark
  public void putInChild() {
    try (Transaction tx = store.begin()) {
      for (byte[] key : keys) {
        Transaction child = tx.begin();
        child.table(TrothSubject.RECORDS).put(key, value);
        child.commit();
      }
    }
  }
}
