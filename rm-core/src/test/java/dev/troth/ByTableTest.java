package dev.troth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.internal.io.ByTable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ByTableTest {
  @Test
  void behavesAsAMapInTheOrderOfAdding() {
    List<String> names = List.of("", "a", "b", "c");
    Random random = new Random(1);
    ByTable<Integer> actual = new ByTable<>();
    Map<String, Integer> model = new LinkedHashMap<>();
    for (int step = 0; step < 5000; step++) {
      String name = names.get(random.nextInt(names.size()));
      if (random.nextBoolean()) {
        assertThat(actual.set(name, step)).isEqualTo(model.put(name, step));
      } else {
        assertThat(actual.set(name, null)).isEqualTo(model.remove(name));
      }
      assertThat(actual.values()).containsExactlyElementsOf(model.values());
      assertThat(actual.isEmpty()).isEqualTo(model.isEmpty());
      names.forEach(each -> assertThat(actual.get(each)).isEqualTo(model.get(each)));
    }
  }
}
