package dev.troth.errors;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.LockTimeoutException;
import dev.troth.Range;
import dev.troth.Savepoint;
import dev.troth.StoreFailedException;
import dev.troth.Transaction;
import dev.troth.testing.ErrorInjector;
import dev.troth.testing.Instrumented;
import dev.troth.testing.QuietLog;
import dev.troth.testing.Seeds;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * An Error strikes at each place of a call inside a transaction, and the user catches it and
 * commits. The call has taken effect whole or not at all, or else the commit is refused.
 */
@ExtendWith({Instrumented.class, QuietLog.class})
class ErrorInWorkTest {
  /** Does what comes before the call, and returns the call. */
  private interface Call {
    Task.Action setUp(Transaction tx);
  }

  private static final Map<String, Call> CALLS =
      Map.of(
          "put that spills", tx -> () -> tx.table(BLOBS).put(9, Tables.noise(9, 20_000)),
          "stream", ErrorInWorkTest::streaming,
          "clear", tx -> tx.table(BLOBS)::clear,
          "scan", ErrorInWorkTest::scanning,
          "child's commit", tx -> child(tx)::commit,
          "child's rollback", tx -> child(tx)::rollback,
          "return to a savepoint", ErrorInWorkTest::undoing);

  private static final List<String> UNTOUCHED = new SmallStore().contents();
  private static AutoCloseable toClose;

  static Set<String> calls() {
    return new TreeSet<>(CALLS.keySet());
  }

  private static Task.Action streaming(Transaction tx) {
    OutputStream out = tx.table(BLOBS).openOutput(9);
    toClose = out;
    return () -> out.write(Tables.noise(9, 3000));
  }

  private static Task.Action scanning(Transaction tx) {
    tx.table(BLOBS).remove(0);
    return () -> {
      Tables.drain(tx.table(BLOBS).scan());
      tx.table(BLOBS).size();
    };
  }

  private static Transaction child(Transaction tx) {
    Transaction child = tx.begin();
    SmallStore.write(child);
    Tables.drain(child.table(ACCOUNTS).scan(Range.lessThan("z")));
    return child;
  }

  private static Task.Action undoing(Transaction tx) {
    Savepoint savepoint = tx.savepoint();
    SmallStore.write(tx);
    return savepoint::rollback;
  }

  @ParameterizedTest
  @MethodSource("calls")
  @Tag(Seeds.TAG)
  void noPartOfTheCallIsCommitted(String name) throws Exception {
    Call call = CALLS.get(name);

    List<String> without = outcome(call, action -> {});
    List<String> with = outcome(call, action -> assertThat(catchThrowable(action::run)).isNull());
    for (boolean persists : new boolean[] {false, true}) {
      int places =
          ErrorInjector.atEachPlace(
              persists,
              run -> {
                AtomicReference<Throwable> thrown = new AtomicReference<>();
                List<String> contents = outcome(call, action -> thrown.set(run.during(action)));
                assertThat(contents)
                    .isIn(thrown.get() == null ? List.of(with) : List.of(UNTOUCHED, without, with));
              });
      assertThat(places).isGreaterThan(20);
    }
  }

  /** Returns what the store holds after a transaction whose call {@code caller} has made. */
  private static List<String> outcome(Call call, Consumer<Task.Action> caller) {
    SmallStore small = new SmallStore();
    Throwable refusal;
    try (Transaction bystander = small.store.begin();
        Transaction tx = small.store.begin()) {
      bystander.table(ACCOUNTS).put("~", 1L);
      tx.table(ACCOUNTS).put("earlier", 1L);
      toClose = () -> {};
      caller.accept(call.setUp(tx));
      refusal =
          catchThrowable(
              () -> {
                toClose.close();
                tx.commit();
              });
      tx.close();
      assertThatThrownBy(() -> small.store.run(other -> other.table(ACCOUNTS).get("~")))
          .as("the bystander's lock")
          .isInstanceOfAny(LockTimeoutException.class, StoreFailedException.class);
    }
    if (!small.store.isOpen()) {
      small.store.close();
    }
    SmallStore usable = small.store.isOpen() ? small : new SmallStore(small.disk);
    List<String> contents = usable.contents();
    assertThat(contents.equals(UNTOUCHED))
        .as("unchanged, after %s", refusal)
        .isEqualTo(refusal != null);
    usable.verifyUsable();
    return contents;
  }
}
