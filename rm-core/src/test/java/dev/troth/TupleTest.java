package dev.troth;

import static dev.troth.testing.Tables.drain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TupleTest {
  private static final Codec<Tuple> CODEC = Tuple.codec(Codec.STRING, Codec.LONG, Codec.BYTES);

  @Test
  void tuplesComeBackAndSortByTheirFieldsInTurn() {
    Random random = new Random(1);
    Comparator<Tuple> byFields =
        Comparator.<Tuple, String>comparing(tuple -> tuple.get(0, String.class))
            .thenComparing(tuple -> tuple.get(1, Long.class))
            .thenComparing(tuple -> tuple.get(2, byte[].class), Arrays::compareUnsigned);
    for (int i = 0; i < 20_000; i++) {
      Tuple a = tuple(random);
      Tuple b = tuple(random);
      assertThat(CODEC.decode(CODEC.encode(a))).isEqualTo(a).hasSameHashCodeAs(a);
      assertThat(Integer.signum(Arrays.compareUnsigned(CODEC.encode(a), CODEC.encode(b))))
          .as("%s and %s", a, b)
          .isEqualTo(Integer.signum(byFields.compare(a, b)));
    }
  }

  @Test
  void leadingFieldsSelectExactlyTheKeysThatBeginWithThem() {
    TableSpec<Tuple, Integer> spec =
        TableSpec.tree("orders", Tuple.codec(Codec.STRING, Codec.INT), Codec.INT);
    List<Tuple> keys =
        Stream.of("an", "ann", "ann\0", "anna", "bo")
            .flatMap(name -> Stream.of(Tuple.of(name, -1), Tuple.of(name, 1)))
            .toList();
    try (Store store = Store.inMemory()) {
      store.run(tx -> keys.forEach(key -> tx.table(spec).put(key, 0)));
      ReadableTable<Tuple, Integer> table = store.snapshot().table(spec);
      assertThat(drain(table.scan(Range.prefix(Tuple.of("ann")))).keySet())
          .containsExactlyElementsOf(keys.subList(2, 4));
      assertThat(drain(table.scan(Range.prefixes(Tuple.of("ann", 0), Tuple.of("anna")))).keySet())
          .containsExactlyElementsOf(keys.subList(3, 8));
      assertThat(drain(table.scan(Range.prefix(Tuple.of())))).hasSameSizeAs(keys);
    }
  }

  @Test
  void theNameAndTheBytesAreFixed() {
    assertThat(CODEC.name()).isEqualTo("tuple(string,long,bytes)");
    assertThat(CODEC.encode(Tuple.of("a", 1L, new byte[1])))
        .asHexString()
        .isEqualTo("610001" + "8000000000000001" + "00FF0001");
  }

  @Test
  void whatDoesNotFitIsRefusedByName() {
    assertThatThrownBy(() -> CODEC.encode(Tuple.of("a", 1)))
        .hasMessageContaining("java.lang.Integer as field 1");
    assertThatThrownBy(() -> CODEC.encode(Tuple.of("a", 1L, new byte[0], 4)))
        .hasMessageContaining("4 fields");
    assertThatThrownBy(() -> Tuple.of("a", null)).hasMessageContaining("must not be null");
    assertThatThrownBy(() -> Tuple.of("a").get(0, Long.class)).hasMessageContaining("no field 0");
    assertThatThrownBy(Tuple::codec).hasMessageContaining("at least 1");
    for (String bytes :
        List.of("61", "6100", "610002", "61000180", "0001" + "8000000000000001" + "0001" + "07")) {
      assertThatThrownBy(() -> CODEC.decode(HexFormat.of().parseHex(bytes)))
          .isInstanceOf(InvalidArgumentException.class)
          .hasMessageContaining("cannot decode");
    }
  }

  private static Tuple tuple(Random random) {
    byte[] bytes = new byte[random.nextInt(4)];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (random.nextInt(3) - 1);
    }
    String text =
        random
            .ints(random.nextInt(3), 0, 3)
            .mapToObj(Character::toString)
            .collect(Collectors.joining());
    return Tuple.of(text, random.nextLong(-1, 2), bytes);
  }
}
