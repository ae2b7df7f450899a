package dev.troth.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.LockTimeoutException;
import dev.troth.Range;
import dev.troth.Savepoint;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.testing.Streams;
import dev.troth.testing.Tables;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/** The body of one random transaction. Each read is compared with the model as it is made. */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole array.
final class RandomWork {
  private static final List<String> TABLES =
      List.of(
          "a",
          "a",
          "b",
          Contents.DIGESTS,
          Contents.DIGESTS,
          Contents.DIGESTS,
          Contents.HASH,
          Contents.HASH,
          Contents.RECORDS,
          Contents.RECORDS,
          Contents.COUNTERS);
  private static final int KEYS = 120;

  private final List<UnaryOperator<Contents>> changes = new ArrayList<>();
  private final List<String> actions = new ArrayList<>();
  private final List<Model.Lock> locks = new ArrayList<>();
  final Model.Prepared result = new Model.Prepared(changes, actions, locks);

  private final Coverage coverage;
  private final SplittableRandom random;
  private final boolean small;
  private Contents view;

  /** A {@code small} one logs at most a few hundred bytes for each of its calls. */
  RandomWork(Contents committed, SplittableRandom random, boolean small, Coverage coverage) {
    this.coverage = coverage;
    this.view = committed;
    this.random = random;
    this.small = small;
  }

  void run(Transaction tx) {
    calls(tx, small ? 2 : 1 + random.nextInt(random.nextInt(6) == 0 ? 40 : 6), 0);
  }

  boolean hasWritten() {
    return !changes.isEmpty() || !actions.isEmpty();
  }

  private void calls(Transaction tx, int count, int depth) {
    for (int i = 0; i < count; i++) {
      int choice = small || depth > 3 ? 99 : random.nextInt(16);
      if (choice == 0) {
        child(tx, depth);
      } else if (choice == 1) {
        savepoint(tx, depth);
      } else if (random.nextInt(30) == 0) {
        actions.add("action " + random.nextInt());
        tx.afterCommit("handler", actions.get(actions.size() - 1).getBytes(UTF_8));
      } else {
        try {
          String table = TABLES.get(random.nextInt(TABLES.size()));
          if (random.nextInt(3) == 0) {
            edit(tx, table, key(table));
          } else {
            call(tx, table, key(table));
          }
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
    int actionCount = actions.size();
    return () -> {
      view = before;
      changes.subList(count, changes.size()).clear();
      actions.subList(actionCount, actions.size()).clear();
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
      ByteBuffer value = value(name);
      table.put(key, value);
      change(true, tables -> tables.with(name, key, value));
    } else if (choice < 230) {
      ByteBuffer value = value(name);
      assertThat(table.insert(key, value)).isEqualTo(!records.containsKey(key));
      change(!records.containsKey(key), tables -> tables.with(name, key, value));
    } else if (choice < 320) {
      assertThat(table.remove(key)).isEqualTo(records.containsKey(key));
      change(records.containsKey(key), tables -> tables.with(name, key, null));
    } else if (choice < 370) {
      assertThat(choice % 2 == 0 ? table.get(key) : table.getForUpdate(key))
          .isEqualTo(records.get(key));
    } else if (choice < 397) {
      scan(name, table, records, key);
    } else {
      assertThat(table.size()).isEqualTo(records.size());
    }
    locks.add(new Model.Lock(name, key, exclusive));
  }

  /** Changes a value in one of the ways that build on the old one, or that name no key or value. */
  private void edit(Transaction tx, String name, String key) {
    Table<String, ByteBuffer> table = tx.table(Contents.spec(name));
    ByteBuffer old = view.records(name).get(key);
    int length = old == null ? 0 : old.capacity();
    byte[] bytes = value(name).array();
    int choice = random.nextInt(5);
    if (name.equals(Contents.COUNTERS)) {
      long delta = random.nextLong();
      table.add(key, delta);
      update(
          "adds",
          name,
          key,
          value ->
              ByteBuffer.wrap(
                  Codec.LONG.encode(
                      delta + (value == null ? 0 : Codec.LONG.decode(value.array())))));
    } else if (name.equals(Contents.RECORDS) && choice < 2) {
      key = Contents.key(tx.table(TableSpec.records(name, Codec.BYTES)).append(bytes));
      assertThat(Contents.id(key)).isGreaterThan(view.highestId());
      update("appends", name, key, value -> ByteBuffer.wrap(bytes));
    } else if (choice < 3) {
      int offset = random.nextBoolean() ? length : random.nextInt(length + 20);
      table.write(key, offset, bytes);
      update("range writes", name, key, value -> written(value, offset, bytes));
    } else if (choice < 4) {
      ByteBuffer argument = ByteBuffer.wrap(bytes);
      assertThat(table.apply(key, Contents.STIR, argument))
          .isEqualTo(Contents.STIR.apply(old, argument));
      if (old != null || bytes.length > 0) {
        update("calls of an operation", name, key, value -> Contents.STIR.apply(value, argument));
      }
    } else {
      Streams.write(table, key, bytes);
      update("streams", name, key, value -> ByteBuffer.wrap(bytes));
    }
    locks.add(new Model.Lock(name, key, true));
  }

  private static ByteBuffer written(ByteBuffer value, int offset, byte[] bytes) {
    byte[] old = value == null ? new byte[0] : value.array();
    return ByteBuffer.wrap(Arrays.copyOf(old, Math.max(old.length, offset + bytes.length)))
        .put(offset, bytes);
  }

  private void scan(
      String name,
      Table<String, ByteBuffer> table,
      NavigableMap<String, ByteBuffer> records,
      String key) {
    if (name.equals(Contents.HASH)) {
      assertThat(Tables.drain(table.scan())).isEqualTo(records);
      return;
    }
    String last =
        name.equals(Contents.RECORDS)
            ? Contents.key(Contents.id(key) + 10)
            : key.substring(0, 2) + "~";
    NavigableMap<String, ByteBuffer> expected = records.subMap(key, true, last, false);
    boolean reverse = random.nextBoolean();
    Range<String> range = Range.between(key, last);
    assertThat(table.digest(range)).isEqualTo(Tables.digest(Contents.spec(name), expected));
    coverage.count("digests");
    assertThat(
            List.copyOf(
                Tables.drain(reverse ? table.scanReverse(range) : table.scan(range)).entrySet()))
        .isEqualTo(List.copyOf((reverse ? expected.descendingMap() : expected).entrySet()));
  }

  private void update(String event, String table, String key, UnaryOperator<ByteBuffer> change) {
    coverage.count(event);
    change(true, tables -> tables.update(table, key, change));
  }

  private void change(boolean happened, UnaryOperator<Contents> change) {
    if (happened) {
      changes.add(change);
      view = change.apply(view);
    }
  }

  /** A third of the keys are long and alike, so that their separators fill inner nodes. */
  private String key(String table) {
    // Fewer keys make it likely that one transaction changes a value several times.
    int number = random.nextInt(random.nextInt(3) == 0 ? 4 : KEYS);
    if (table.equals(Contents.RECORDS)) {
      return Contents.key(1 + number);
    }
    String digits = String.valueOf(1000 + number).substring(1);
    return number % 3 == 0 && !small ? digits.substring(0, 2) + "-".repeat(2000) + digits : digits;
  }

  private ByteBuffer value(String table) {
    if (table.equals(Contents.COUNTERS)) {
      return ByteBuffer.wrap(Tables.noise(random.nextLong(), Long.BYTES));
    }
    int limit =
        small ? 200 : List.of(1, 50, 50, 50, 500, 500, 500, 2_000, 5_000).get(random.nextInt(9));
    return ByteBuffer.wrap(
        Tables.noise(
            random.nextLong(), random.nextInt(!small && random.nextInt(60) == 0 ? 70_000 : limit)));
  }
}
