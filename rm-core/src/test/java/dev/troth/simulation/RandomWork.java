package dev.troth.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.LockTimeoutException;
import dev.troth.Range;
import dev.troth.Savepoint;
import dev.troth.Table;
import dev.troth.Transaction;
import dev.troth.testing.Tables;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/** The body of one random transaction. Each read is compared with the model as it is made. */
final class RandomWork {
  private static final List<String> TABLES = List.of("a", "a", "a", "b", "b", "c");
  private static final int KEYS = 120;

  final List<UnaryOperator<Contents>> changes = new ArrayList<>();
  final List<Model.Lock> locks = new ArrayList<>();

  private final SplittableRandom random;
  private final boolean small;
  private Contents view;

  /** A {@code small} one logs at most a few hundred bytes for each of its calls. */
  RandomWork(Contents committed, SplittableRandom random, boolean small) {
    this.view = committed;
    this.random = random;
    this.small = small;
  }

  void run(Transaction tx) {
    calls(tx, small ? 2 : 1 + random.nextInt(random.nextInt(6) == 0 ? 40 : 6), 0);
  }

  private void calls(Transaction tx, int count, int depth) {
    for (int i = 0; i < count; i++) {
      int choice = small || depth > 3 ? 99 : random.nextInt(16);
      if (choice == 0) {
        child(tx, depth);
      } else if (choice == 1) {
        savepoint(tx, depth);
      } else {
        try {
          call(tx, TABLES.get(random.nextInt(TABLES.size())), key());
        } catch (LockTimeoutException inDoubt) {
          // The call changed nothing, and the transaction goes on.
        }
      }
    }
  }

  private void child(Transaction parent, int depth) {
    Runnable undo = mark();
    int held = locks.size();
    try (Transaction child = parent.begin()) {
      calls(child, 1 + random.nextInt(4), depth + 1);
      if (random.nextBoolean()) {
        child.commit();
      } else {
        undo.run();
        locks.subList(held, locks.size()).clear();
      }
    }
  }

  private void savepoint(Transaction tx, int depth) {
    Runnable undo = mark();
    Savepoint savepoint = tx.savepoint();
    calls(tx, 1 + random.nextInt(4), depth + 1);
    if (random.nextBoolean()) {
      savepoint.rollback();
      undo.run();
    }
    if (random.nextBoolean()) {
      savepoint.release();
    }
  }

  private Runnable mark() {
    Contents before = view;
    int count = changes.size();
    return () -> {
      view = before;
      changes.subList(count, changes.size()).clear();
    };
  }

  private void call(Transaction tx, String name, String key) {
    Table<String, ByteBuffer> table = tx.table(Contents.spec(name));
    NavigableMap<String, ByteBuffer> records = view.records(name);
    int choice = random.nextInt(400);
    boolean exclusive = choice < 320;
    if (choice < 2) {
      assertThat(tx.drop(name)).isEqualTo(view.has(name));
      change(view.has(name), tables -> tables.drop(name));
    } else if (choice < 3) {
      table.clear();
      change(view.has(name), tables -> tables.clear(name));
    } else if (choice < 200) {
      ByteBuffer value = value();
      table.put(key, value);
      change(true, tables -> tables.with(name, key, value));
    } else if (choice < 230) {
      ByteBuffer value = value();
      assertThat(table.insert(key, value)).isEqualTo(!records.containsKey(key));
      change(!records.containsKey(key), tables -> tables.with(name, key, value));
    } else if (choice < 320) {
      assertThat(table.remove(key)).isEqualTo(records.containsKey(key));
      change(records.containsKey(key), tables -> tables.with(name, key, null));
    } else if (choice < 370) {
      assertThat(choice % 2 == 0 ? table.get(key) : table.getForUpdate(key))
          .isEqualTo(records.get(key));
    } else if (choice < 397) {
      scan(table, records, key.substring(0, 2));
    } else {
      assertThat(table.size()).isEqualTo(records.size());
    }
    locks.add(new Model.Lock(name, key, exclusive));
  }

  private void scan(
      Table<String, ByteBuffer> table, NavigableMap<String, ByteBuffer> records, String prefix) {
    NavigableMap<String, ByteBuffer> expected = records.subMap(prefix, true, prefix + "~", false);
    boolean reverse = random.nextBoolean();
    Range<String> range = Range.prefix(prefix);
    assertThat(
            List.copyOf(
                Tables.drain(reverse ? table.scanReverse(range) : table.scan(range)).entrySet()))
        .isEqualTo(List.copyOf((reverse ? expected.descendingMap() : expected).entrySet()));
  }

  private void change(boolean happened, UnaryOperator<Contents> change) {
    if (happened) {
      changes.add(change);
      view = change.apply(view);
    }
  }

  /** A third of the keys are long and alike, so that their separators fill inner nodes. */
  private String key() {
    int number = random.nextInt(KEYS);
    String digits = String.valueOf(1000 + number).substring(1);
    return number % 3 == 0 && !small ? digits.substring(0, 2) + "-".repeat(2000) + digits : digits;
  }

  private ByteBuffer value() {
    int limit =
        small ? 200 : List.of(1, 50, 50, 50, 500, 500, 500, 2_000, 5_000).get(random.nextInt(9));
    return ByteBuffer.wrap(
        Tables.noise(
            random.nextLong(), random.nextInt(!small && random.nextInt(60) == 0 ? 70_000 : limit)));
  }
}
