package dev.troth.examples;

import static dev.troth.testing.Tables.drain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Codec;
import dev.troth.Range;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.examples.kinds.LongTree;
import dev.troth.spi.AccessMethod;
import dev.troth.testing.AccessMethodContract;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LongTreeTest extends AccessMethodContract {
  @Override
  protected <V> TableSpec<Long, V> spec(Codec<V> values) {
    return TableSpec.of("table", new LongTree(), Codec.LONG, values);
  }

  @Override
  protected List<AccessMethod> plugins() {
    return List.of(new LongTree());
  }

  @Override
  protected int valueLength(Random dice) {
    return Long.BYTES;
  }

  @Test
  void whatItCannotHoldIsRefusedAtTheCall() {
    fixture
        .store()
        .run(
            tx -> {
              Table<Long, byte[]> table = tx.table(spec(Codec.BYTES));
              table.put(1L, new byte[8]);
              assertThatThrownBy(() -> table.put(2L, new byte[9]))
                  .hasMessageContaining("8 bytes each");
              assertThatThrownBy(() -> table.append(1L, new byte[1]))
                  .hasMessageContaining("8 bytes each");
            });
    assertThat(fixture.crashAndReopen().check().records()).isOne();
  }

  @Test
  void itGrowsToThreeLevels() {
    TableSpec<Long, Long> spec = spec(Codec.LONG);
    Store store = fixture.reopen(StoreOptions.builder().accessMethods(plugins()));
    store.run(tx -> LongStream.range(0, 150_000).forEach(key -> tx.table(spec).put(key, -key)));
    assertThat(drain(store.snapshot().table(spec).scanReverse(Range.atLeast(1_000L))))
        .hasSize(149_000)
        .containsEntry(149_999L, -149_999L);
  }
}
