package dev.troth.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Operation;
import dev.troth.RecordSpec;
import dev.troth.RecordTable;
import dev.troth.StoreOptions;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.Tuple;
import dev.troth.Workspace;
import java.util.List;
import java.util.Map;

/** Work that uses each kind of table and of write, for any workspace. */
public final class EveryKind {
  public static final String HANDLER = "every kind";

  private static final TableSpec<Tuple, Long> HASH =
      TableSpec.hash("hash", Tuple.codec(Codec.STRING, Codec.INT), Codec.LONG);
  private static final RecordSpec<byte[]> RECORDS = TableSpec.records("records", Codec.BYTES);
  private static final Tuple KEY = Tuple.of("key", 1);

  private EveryKind() {}

  /** Multiplies a number. */
  public static class Times implements Operation<Long, Integer> {
    @Override
    public String name() {
      return "times";
    }

    @Override
    public Codec<Long> values() {
      return Codec.LONG;
    }

    @Override
    public Codec<Integer> arguments() {
      return Codec.INT;
    }

    @Override
    public Long apply(Long value, Integer factor) {
      return value * factor;
    }
  }

  /** Returns options with which the work spills. */
  public static StoreOptions.Builder options() {
    return StoreFixture.tiny().operations(List.of(new Times()));
  }

  public static void write(Workspace workspace) {
    workspace.table(HASH).add(KEY, 7);
    try (Transaction child = workspace.begin()) {
      child.table(HASH).apply(KEY, new Times(), 2);
      child.commit();
    }
    assertThat(workspace.table(HASH).apply(KEY, new Times(), 3)).isEqualTo(42);
    RecordTable<byte[]> records = workspace.table(RECORDS);
    long id = records.append(new byte[0]);
    Streams.write(records, id, Tables.noise(1, 100_000));
    records.write(id, 100_000, new byte[] {1});
    records.append(id, new byte[] {2});
    workspace.afterCommit(HANDLER, new byte[] {3});
  }

  public static void verify(Workspace workspace) {
    assertThat(Tables.drain(workspace.table(HASH).scan())).isEqualTo(Map.of(KEY, 42L));
    RecordTable<byte[]> records = workspace.table(RECORDS);
    long id = Tables.drain(records.scan()).keySet().iterator().next();
    assertThat(records.length(id)).isEqualTo(100_002);
    assertThat(records.read(id, 0, 100_000)).isEqualTo(Tables.noise(1, 100_000));
    assertThat(Streams.read(records.openInput(id, 100_000))).containsExactly(1, 2);
  }
}
