package dev.troth;

import dev.troth.testing.AccessMethodContract;

class TreeTableTest extends AccessMethodContract {
  @Override
  protected <V> TableSpec<Long, V> spec(Codec<V> values) {
    return TableSpec.tree("table", Codec.LONG, values);
  }
}
