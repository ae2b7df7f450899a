package dev.troth.compatibility;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.troth.Codec;
import dev.troth.RecordSpec;
import dev.troth.TableSpec;
import dev.troth.Tuple;
import dev.troth.examples.kinds.LongTree;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the saved stores of format 1 hold. Like them, it must never change. */
final class Format1 {
  static final TableSpec<String, Long> TREE = TableSpec.tree("tree", Codec.STRING, Codec.LONG);
  static final TableSpec<Integer, String> DIGESTS =
      TableSpec.treeWithDigests("digests", Codec.INT, Codec.STRING);
  static final TableSpec<UUID, byte[]> HASH = TableSpec.hash("hash", Codec.UUID, Codec.BYTES);
  static final RecordSpec<byte[]> RECORDS = TableSpec.records("records", Codec.BYTES);
  static final TableSpec<Tuple, String> TUPLES =
      TableSpec.tree(
          "tuples",
          Tuple.codec(Codec.STRING, Codec.INT),
          Codec.of(
              "latin-1",
              text -> text.getBytes(ISO_8859_1),
              bytes -> new String(bytes, ISO_8859_1)));
  static final TableSpec<Long, Long> OWN =
      TableSpec.of("own kind", new LongTree(), Codec.LONG, Codec.LONG);
  static final TableSpec<String, Long> CLEARED =
      TableSpec.hash("cleared", Codec.STRING, Codec.LONG);
  static final TableSpec<String, Long> DROPPED =
      TableSpec.tree("dropped", Codec.STRING, Codec.LONG);
  static final TableSpec<Integer, byte[]> BULK = TableSpec.tree("bulk", Codec.INT, Codec.BYTES);

  /** The highest record id of the early stage. Its record was removed. */
  static final long HIGHEST_ID = 203;

  static final String BRANCH = "xid:7:676c6f62616c:6272616e6368";

  private Format1() {}

  /** The records of some tables. */
  static final class Model {
    final Map<TableSpec<?, ?>, Map<?, ?>> tables = new LinkedHashMap<>();

    @SuppressWarnings("unchecked") // Only this method adds tables.
    <K, V> Map<K, V> of(TableSpec<K, V> spec) {
      return (Map<K, V>) tables.computeIfAbsent(spec, unused -> new LinkedHashMap<>());
    }
  }

  /** The first transaction. Each table has several pages, and most have a large value. */
  static Model first() {
    Model model = new Model();
    for (int i = 0; i < 600; i++) {
      model.of(TREE).put("account " + i, 7L * i - 100);
      model.of(OWN).put(1_000_003L * (i - 300), (long) i);
    }
    for (int i = 1; i <= 200; i++) {
      model.of(DIGESTS).put(i - 100, "price " + i);
      model.of(HASH).put(new UUID(i, -i), bytes(i, 80));
      model.of(RECORDS).put((long) i, bytes(i, 60));
    }
    model
        .of(TREE)
        .putAll(Map.of("", 0L, "ключ 🔑", Long.MIN_VALUE, "k".repeat(2048), Long.MAX_VALUE));
    model.of(DIGESTS).put(1000, "large ".repeat(1000));
    model.of(HASH).put(new UUID(0, 0), bytes(0, 9000));
    model.of(RECORDS).put(201L, bytes(201, 20_000));
    // It looks like a reference to a large value.
    model.of(RECORDS).put(202L, Arrays.copyOf(HexFormat.of().parseHex("f554726f7468fec1"), 24));
    model.of(TUPLES).put(Tuple.of("a\0b", -1), "café");
    model.of(TUPLES).put(Tuple.of("a"), "");
    model.of(CLEARED).put("a", 1L);
    model.of(DROPPED).put("a", 1L);
    return model;
  }

  /** What is committed at the backup. */
  static Model early() {
    Model model = first();
    model.of(RECORDS).remove(5L);
    model.of(TREE).put("forced to commit", 1L);
    return model;
  }

  /** What is committed at the end. */
  static Model late() {
    Model model = early();
    model.of(TREE).remove("account 10");
    model
        .of(TREE)
        .putAll(
            Map.of(
                "account 20", 45L, "account 30", 330L, "settled later", 1L, "settled at once", 1L));
    model.of(DIGESTS).put(0, "changed");
    model.of(HASH).put(new UUID(1, -1), bytes(1, 100));
    model.of(RECORDS).put(HIGHEST_ID + 1, bytes(204, 40_000));
    model.of(OWN).put(1L, 2L);
    model.of(CLEARED).clear();
    model.tables.remove(DROPPED);
    return model;
  }

  /** Adds what the transactions in doubt at the backup write. */
  static void commitInDoubt(Model model) {
    model.of(TREE).putAll(Map.of("in doubt", 1L, "counter", 5L, "account 2", -172L));
    model.of(TREE).remove("account 3");
    model.of(BULK).putAll(bulk());
  }

  static Map<Integer, byte[]> bulk() {
    return IntStream.range(0, 40).boxed().collect(Collectors.toMap(i -> i, i -> bytes(i, 500)));
  }

  static byte[] bytes(int seed, int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) (seed + i % 251);
    }
    return bytes;
  }
}
