package dev.troth.itests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.CheckReport;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.xa.Coordinator;

class NarayanaKillTest extends KillScenario {
  @Override
  Class<?> program() {
    return Transfer.class;
  }

  @Override
  void recover(Store store) {
    try (Coordinator restarted = Transfer.coordinator(log, store, POSTGRES.url())) {
      assertThat(store.prepared()).as("in doubt when start returns").isEmpty();
      assertThat(POSTGRES.inDoubt()).isZero();
    }
  }

  @Override
  long decisions() {
    try (Store decisions =
        Store.open(log.resolve("decisions"), StoreOptions.builder().readOnly(true).build())) {
      CheckReport report = decisions.check();
      assertThat(report.problems()).isEmpty();
      return report.records();
    }
  }
}
