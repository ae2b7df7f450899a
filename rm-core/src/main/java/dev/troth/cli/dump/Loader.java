package dev.troth.cli.dump;

import static java.util.Objects.requireNonNull;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import dev.troth.NotRegisteredException;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Loads a dump in one transaction. */
public final class Loader {
  private static final String UNNAMED = "main";
  private static final int MAX_KEY_BYTES = 2048;
  private static final int BUFFERED_BYTES = 1 << 20;
  private static final int MAX_TABLES = 10_000;

  /** Opens the dump. That is done twice only to learn whether a table is meant to be renamed. */
  public interface Source {
    InputStream open() throws IOException;
  }

  private final Source source;
  private final @Nullable String wanted;
  private final LongConsumer progress;

  /**
   * Loads all tables, or into one. {@code progress} is told how many bytes of the file were read.
   */
  public Loader(Source source, @Nullable String wanted, LongConsumer progress) {
    this.source = source;
    this.wanted = wanted;
    this.progress = progress;
  }

  /**
   * Opens the store once the dump is recognised, and returns each table's number of new records.
   */
  public Map<String, Long> loadInto(Supplier<Store> opener) throws IOException {
    try (DumpInput in = new DumpInput(counting(source.open()))) {
      DumpReader reader = DumpReader.recognise(in);
      try (Store store = opener.get();
          Transaction tx = store.begin()) {
        Run run = new Run(in, store, tx);
        reader.read(run);
        run.finish();
        tx.commit();
        return run.loaded;
      }
    }
  }

  private final class Run implements DumpReader.Sink {
    final Map<String, Long> loaded = new LinkedHashMap<>();

    private final DumpInput in;
    private final Store store;
    private final Transaction tx;
    private final Map<String, TableDefinition> declared = new LinkedHashMap<>();
    private final Set<String> seen = new LinkedHashSet<>();
    private boolean declaring;

    /** Null in a section that is not loaded. */
    private @Nullable Target target;

    Run(DumpInput in, Store store, Transaction tx) {
      this.in = in;
      this.store = store;
      this.tx = tx;
    }

    @Override
    public void section(@Nullable String name) throws IOException {
      declaring = Definitions.DATABASE.equals(name) && seen.isEmpty();
      target = null;
      if (declaring) {
        return;
      }
      String own = name != null ? name : wanted != null ? wanted : UNNAMED;
      boolean chosen =
          wanted == null || wanted.equals(own) || (seen.isEmpty() && countSections() == 1);
      if (seen.add(own) && seen.size() > MAX_TABLES) {
        throw in.error("the dump has more than the limit of " + MAX_TABLES + " databases");
      }
      if (chosen) {
        refusingAt(
            in.line(), () -> target = open(wanted == null ? own : wanted, declared.get(own)));
      }
    }

    @Override
    public void record(DumpReader.Item keyItem, DumpReader.Item valueItem) throws IOException {
      long line = in.line();
      Target into = target;
      if (into == null && !declaring) {
        keyItem.copyTo(OutputStream.nullOutputStream());
        valueItem.copyTo(OutputStream.nullOutputStream());
        return;
      }
      byte[] key = readShort(keyItem, "key", line);
      if (into == null) {
        byte[] value = readShort(valueItem, "table's definition", line);
        refusingAt(line, () -> declare(Definitions.decode(key, value)));
      } else {
        refusingAt(line, () -> into.insert(key, valueItem));
        loaded.merge(into.name, 1L, Long::sum);
      }
    }

    void finish() {
      Optional<String> missing =
          declared.keySet().stream().filter(name -> !seen.contains(name)).findFirst();
      if (missing.isPresent()) {
        throw in.error(
            "the file ends before the table \"" + missing.get() + "\", so it is truncated");
      }
      if (wanted != null && loaded.isEmpty()) {
        throw in.error(
            "the dump has no database \"" + wanted + "\", but " + seen.stream().limit(20).toList());
      }
    }

    private void declare(TableDefinition table) {
      declared.put(table.name(), table);
      if (declared.size() > MAX_TABLES) {
        throw in.error("the dump has more than the limit of " + MAX_TABLES + " databases");
      }
    }

    private Target open(String name, @Nullable TableDefinition given) {
      try (Snapshot snapshot = store.snapshot()) {
        Optional<TableDefinition> existing =
            snapshot.tables().stream().filter(table -> table.name().equals(name)).findAny();
        TableDefinition table =
            given == null
                ? existing.orElse(Definitions.plain(name))
                : new TableDefinition(name, given.kind(), given.keyCodec(), given.valueCodec());
        loaded.putIfAbsent(name, 0L);
        tx.create(TableSpec.raw(table));
        return new Target(tx, table);
      }
    }

    private byte[] readShort(DumpReader.Item item, String what, long line) throws IOException {
      Buffer buffer =
          new Buffer(
              MAX_KEY_BYTES,
              () -> {
                throw new BadDumpException(
                    line,
                    "the " + what + " has more than the limit of " + MAX_KEY_BYTES + " bytes");
              });
      item.copyTo(buffer);
      return requireNonNull(buffer.finish());
    }
  }

  /** A table that is being loaded. Built-in codecs must be able to decode what goes into it. */
  private static final class Target {
    final String name;
    private final Table<byte[], byte[]> table;
    private final Codec<?> keys;
    private final Codec<?> values;

    Target(Transaction tx, TableDefinition definition) {
      name = definition.name();
      table = tx.table(TableSpec.raw(definition));
      keys = Codec.builtIn(definition.keyCodec()).orElse(Codec.BYTES);
      values = Codec.builtIn(definition.valueCodec()).orElse(Codec.BYTES);
    }

    void insert(byte[] key, DumpReader.Item item) throws IOException {
      keys.decode(key.clone());
      Buffer buffer =
          new Buffer(
              BUFFERED_BYTES,
              () -> {
                if (values.name().matches("int|long|uuid")) {
                  throw new InvalidArgumentException(
                      "The value is far too long for the codec " + values.name());
                }
                requireNew(table.length(key) < 0, key);
                return table.openOutput(key);
              });
      item.copyTo(buffer);
      byte[] value = buffer.finish();
      if (value != null) {
        requireNew(table.insert(key, value), key);
        values.decode(value);
      }
    }

    private void requireNew(boolean isNew, byte[] key) {
      if (!isNew) {
        throw new InvalidArgumentException(
            "the key 0x"
                + HexFormat.of().formatHex(key, 0, Math.min(key.length, 64))
                + (key.length > 64 ? "..." : "")
                + " is a duplicate: it came earlier, or is already in the table \""
                + name
                + '"');
      }
    }
  }

  private interface Step {
    void run() throws IOException;
  }

  /** Gives the store's refusal the line that caused it. */
  private static void refusingAt(long line, Step step) throws IOException {
    try {
      step.run();
    } catch (InvalidArgumentException | NotRegisteredException e) {
      throw new BadDumpException(line, String.valueOf(e.getMessage()));
    }
  }

  private int countSections() throws IOException {
    AtomicInteger count = new AtomicInteger();
    try (DumpInput in = new DumpInput(source.open())) {
      DumpReader.recognise(in)
          .read(
              new DumpReader.Sink() {
                @Override
                public void section(@Nullable String name) {
                  count.addAndGet(Definitions.DATABASE.equals(name) ? 0 : 1);
                }

                @Override
                public void record(DumpReader.Item key, DumpReader.Item value) throws IOException {
                  key.copyTo(OutputStream.nullOutputStream());
                  value.copyTo(OutputStream.nullOutputStream());
                }
              });
    }
    return count.get();
  }

  private InputStream counting(InputStream file) {
    return new FilterInputStream(file) {
      private long done;

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = in.read(into, offset, length);
        done += Math.max(0, count);
        progress.accept(done);
        return count;
      }
    };
  }
}
