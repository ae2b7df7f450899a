package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.drain;
import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.internal.store.Engine;
import dev.troth.internal.table.kind.Tree;
import dev.troth.spi.AccessMethod;
import dev.troth.testing.EveryKind;
import dev.troth.testing.QuietLog;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(QuietLog.class)
class OperationTest {
  private static final Operation<Long, Long> WITHDRAW =
      Operation.of(
          "withdraw",
          Codec.LONG,
          Codec.LONG,
          (balance, amount) -> {
            if (balance == null || balance < amount) {
              throw new IllegalStateException("overdrawn");
            }
            return balance.equals(amount) ? null : balance - amount;
          });
  private static final Operation<byte[], Long> NOISE =
      Operation.of("noise", Codec.BYTES, Codec.LONG, (value, seed) -> noise(seed, 1 << 20));

  @RegisterExtension final StoreFixture fixture = new StoreFixture(options());

  /** A user's kind of table, which happens to be a tree. */
  private static final AccessMethod BORROWED =
      (AccessMethod)
          java.lang.reflect.Proxy.newProxyInstance(
              OperationTest.class.getClassLoader(),
              new Class<?>[] {AccessMethod.class},
              (proxy, method, arguments) ->
                  method.getName().equals("name")
                      ? "borrowed"
                      : method.invoke(Tree.KIND, arguments));

  private static StoreOptions.Builder options() {
    return StoreOptions.builder()
        .operations(List.of(WITHDRAW, NOISE))
        .accessMethods(List.of(BORROWED));
  }

  @Test
  void theCallTheCommitAndRecoveryAgree() {
    Tables.put(fixture.store(), "rent", 100);
    Tables.put(fixture.store(), "tax", 5);
    fixture
        .store()
        .run(
            tx -> {
              assertThat(tx.table(ACCOUNTS).apply("rent", WITHDRAW, 30L)).isEqualTo(70);
              try (Transaction child = tx.begin()) {
                child.table(ACCOUNTS).add("rent", 1);
                assertThat(child.table(ACCOUNTS).apply("rent", WITHDRAW, 11L)).isEqualTo(60);
                assertThat(child.table(ACCOUNTS).apply("tax", WITHDRAW, 5L)).isNull();
                child.commit();
              }
              assertThat(drain(tx.table(ACCOUNTS).scan())).isEqualTo(Map.of("rent", 60L));
            });
    assertThat(accounts(fixture.store())).isEqualTo(Map.of("rent", 60L));
    assertThat(accounts(fixture.crashAndReopen())).isEqualTo(Map.of("rent", 60L));
  }

  @Test
  void theLogHoldsTheNameAndTheArgumentButNotTheResult() throws IOException {
    fixture.store().run(tx -> tx.table(BLOBS).apply(1, NOISE, 7L));
    fixture.kill();
    byte[] log = Files.readAllBytes(fixture.directory().resolve("troth-000000000001.log"));
    assertThat(IntStream.range(0, log.length).filter(i -> log[i] != 0).count()).isLessThan(300);
    assertThat(fixture.store().snapshot().table(BLOBS).get(1)).isEqualTo(noise(7, 1 << 20));
  }

  @Test
  void oneThatThrowsFailsItsCallAloneAndNeverReachesTheLog() {
    fixture
        .store()
        .run(
            tx -> {
              tx.table(ACCOUNTS).put("rent", 1L);
              assertThatThrownBy(() -> tx.table(ACCOUNTS).apply("rent", WITHDRAW, 2L))
                  .hasMessage("overdrawn");
            });
    fixture.kill();
    assertThat(accounts(fixture.reopen(StoreOptions.builder()))).isEqualTo(Map.of("rent", 1L));
  }

  @ParameterizedTest
  @ValueSource(strings = {"logged", "prepared", "checkpointed", "parked"})
  void aStoreThatNeedsAnUnregisteredOneRefusesToOpenAndChangesNothing(String where) {
    Store store = fixture.store();
    Tables.put(store, "rent", 10);
    // Replaying this in a small cache would write pages.
    store.run(tx -> tx.table(BLOBS).put(1, new byte[1 << 20]));
    Transaction tx = store.begin();
    tx.table(ACCOUNTS).apply("rent", WITHDRAW, 3L);
    tx.table(BLOBS).put(2, new byte[where.equals("parked") ? 5 << 20 : 0]);
    if (where.equals("logged")) {
      tx.commit();
    } else {
      tx.prepare("id", new byte[0]);
    }
    if (where.equals("checkpointed") || where.equals("parked")) {
      fixture.checkpoint();
    }
    assertRefused("operation \"withdraw\"");
    fixture.store().prepared().forEach(PreparedTransaction::commit);
    assertThat(accounts(fixture.reopen(StoreOptions.builder()))).isEqualTo(Map.of("rent", 7L));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void soDoesOneThatNeedsAnUnregisteredKindOfTable(boolean checkpointed) {
    TableSpec<Integer, Integer> spec = TableSpec.of("table", BORROWED, Codec.INT, Codec.INT);
    fixture.store().run(tx -> tx.table(spec).put(1, 2));
    if (checkpointed) {
      fixture.checkpoint();
    }
    assertRefused("kind of table \"borrowed\"");
    assertThat(fixture.store().snapshot().table(spec).get(1)).isEqualTo(2);
    try (Store without = Store.inMemory()) {
      assertThatThrownBy(() -> without.run(tx -> tx.table(spec)))
          .isInstanceOf(NotRegisteredException.class);
    }
  }

  @Test
  void oneThatFailsAtCommitStopsTheStoreUntilItIsMended() {
    AtomicInteger runs = new AtomicInteger();
    Operation<Long, Long> fickle =
        Operation.of(
            "withdraw",
            Codec.LONG,
            Codec.LONG,
            (value, amount) -> 1L / (1 - runs.getAndIncrement()));
    Store store = fixture.reopen(StoreOptions.builder().operations(List.of(fickle)));
    Tables.put(store, "rent", 10);
    assertThatThrownBy(() -> store.run(tx -> tx.table(ACCOUNTS).apply("rent", fickle, 3L)))
        .isInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("\"withdraw\" failed on a call that it had accepted");
    assertThat(accounts(fixture.reopen(options()))).isEqualTo(Map.of("rent", 7L));
  }

  @Test
  void theyAreFoundAsServices(@TempDir Path classes) throws IOException {
    Path services = Files.createDirectories(classes.resolve("META-INF/services"));
    Files.writeString(services.resolve(Operation.class.getName()), EveryKind.Times.class.getName());
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    try (URLClassLoader loader =
        new URLClassLoader(new java.net.URL[] {classes.toUri().toURL()}, before)) {
      thread.setContextClassLoader(loader);
      Tables.put(fixture.store(), "rent", 3);
      fixture.store().run(tx -> tx.table(ACCOUNTS).apply("rent", new EveryKind.Times(), 4));
      assertThat(accounts(fixture.crashAndReopen())).isEqualTo(Map.of("rent", 12L));
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  @Test
  void mistakesAreRefusedByName() {
    assertThatThrownBy(() -> StoreOptions.builder().operations(List.of(WITHDRAW, WITHDRAW)))
        .hasMessageContaining("Two of the operations");
    assertThatThrownBy(() -> StoreOptions.builder().accessMethods(List.of(Tree.KIND)))
        .hasMessageContaining("built-in");
    fixture
        .store()
        .run(
            tx -> {
              assertThatThrownBy(() -> tx.table(ACCOUNTS).apply("a", new EveryKind.Times(), 1))
                  .isInstanceOf(NotRegisteredException.class)
                  .hasMessageContaining("\"times\"");
              assertThatThrownBy(() -> tx.table(ACCOUNTS).apply("a", WITHDRAW, null))
                  .hasMessageContaining("argument for operation \"withdraw\" must not be null");
              TableSpec<String, Long> other =
                  TableSpec.tree(
                      "other",
                      Codec.STRING,
                      Codec.of("own", Codec.LONG::encode, Codec.LONG::decode));
              assertThatThrownBy(() -> tx.table(other).apply("a", WITHDRAW, 1L))
                  .hasMessageContaining("needs values of \"long\"");
            });
  }

  private void assertRefused(String name) {
    fixture.kill();
    List<String> changes = new ArrayList<>();
    fixture
        .disk()
        .watch(
            (operation, file) -> {
              if (operation.isChange()) {
                changes.add(operation + " " + file);
              }
            });
    assertThatThrownBy(() -> Engine.open(fixture.disk(), StoreFixture.tiny().build()))
        .isInstanceOf(NotRegisteredException.class)
        .hasMessageContaining(name);
    assertThat(changes).isEmpty();
    fixture.disk().heal();
  }
}
