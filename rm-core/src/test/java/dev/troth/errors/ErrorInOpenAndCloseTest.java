package dev.troth.errors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.testing.ErrorInjector;
import dev.troth.testing.Folders;
import dev.troth.testing.Instrumented;
import dev.troth.testing.QuietLog;
import dev.troth.testing.Seeds;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Wherever an Error strikes in opening or closing a real directory, the next open works. */
@ExtendWith({Instrumented.class, QuietLog.class})
class ErrorInOpenAndCloseTest {
  private static final StoreOptions OPTIONS = StoreFixture.tiny().build();

  @ParameterizedTest(name = "opening: {0}")
  @ValueSource(booleans = {true, false})
  @Tag(Seeds.TAG)
  void theDirectoryCanBeOpenedAndFreed(boolean opening) {
    Path directory = Folders.temporary();
    try {
      try (Store store = Store.open(directory, OPTIONS)) {
        Tables.put(store, "a", 1);
      }
      // From then on, the clean-up after the first Error fails too.
      ErrorInjector.atEachPlace(true, opening ? 13 : 5, run -> strike(run, directory, opening));
    } finally {
      Folders.delete(directory);
    }
  }

  private static void strike(ErrorInjector.Run run, Path directory, boolean opening) {
    AtomicReference<Store> store = new AtomicReference<>();
    if (opening) {
      run.during(() -> store.set(Store.open(directory, OPTIONS)));
    } else {
      store.set(Store.open(directory, OPTIONS));
      run.during(store.get()::close);
    }
    if (store.get() != null) {
      store.get().close();
    }
    // With other options, it is refused if the first engine is still there.
    try (Store again = Store.open(directory, OPTIONS.toBuilder().readOnly(true).build())) {
      assertThat(Tables.accounts(again)).containsExactly(entry("a", 1L));
      assertThat(Thread.getAllStackTraces().keySet())
          .filteredOn(thread -> thread.getName().contains(again.id().toString().substring(0, 8)))
          .hasSize(2);
    }
  }
}
