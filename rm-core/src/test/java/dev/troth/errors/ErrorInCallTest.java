package dev.troth.errors;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.troth.Outcome;
import dev.troth.OutcomeUnknownException;
import dev.troth.PreparedTransaction;
import dev.troth.Transaction;
import dev.troth.Workspace;
import dev.troth.testing.ErrorInjector;
import dev.troth.testing.Instrumented;
import dev.troth.testing.QuietLog;
import dev.troth.testing.Seeds;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * An Error strikes at each place of a call in turn, once or from then on. What the call answers
 * must be true, in the running store and after reopening, and no lock may be left behind.
 */
@ExtendWith({Instrumented.class, QuietLog.class})
class ErrorInCallTest {
  private static final byte[] NOTHING = {};

  /** Does what comes before the call, and returns the call. */
  private interface Call {
    Task.Action setUp(SmallStore small);
  }

  private static final Map<String, Call> CALLS =
      Map.ofEntries(
          entry("commit", it -> written(it, SmallStore::write)::commit),
          entry("commit much", it -> written(it, SmallStore::writeMuch)::commit),
          entry("run", it -> () -> it.store.run(tx -> tx.table(ACCOUNTS).put("b", 2L))),
          entry("prepare", it -> preparing(written(it, SmallStore::write))),
          entry("prepare much", it -> preparing(written(it, SmallStore::writeMuch))),
          entry("resolve", it -> prepared(it, SmallStore::write)::commit),
          entry("resolve much", it -> prepared(it, SmallStore::writeMuch)::commit),
          entry("roll back prepared", it -> prepared(it, SmallStore::write)::rollback),
          entry("force", it -> forcing(Tables.prepare(it.store, "id", "b", 2))),
          entry(
              "forget", it -> Tables.prepare(it.store, "id", "b", 2).force(Outcome.COMMIT)::forget),
          entry("checkpoint", it -> busy(it).engine::checkpoint),
          entry("close", it -> busy(it).store::close));

  static Stream<Object[]> calls() {
    return CALLS.keySet().stream()
        .sorted()
        .flatMap(name -> Stream.of(new Object[] {name, false}, new Object[] {name, true}));
  }

  private static Transaction written(SmallStore small, Consumer<Workspace> work) {
    Transaction tx = small.store.begin();
    work.accept(tx);
    small.toClose = tx;
    return tx;
  }

  private static PreparedTransaction prepared(SmallStore small, Consumer<Workspace> work) {
    return written(small, work).prepare("id", NOTHING);
  }

  private static Task.Action preparing(Transaction tx) {
    return () -> tx.prepare("id", NOTHING);
  }

  private static Task.Action forcing(PreparedTransaction prepared) {
    return () -> prepared.force(Outcome.COMMIT);
  }

  private static SmallStore busy(SmallStore small) {
    small.store.run(SmallStore::write);
    Tables.prepare(small.store, "id", "c", 3);
    small.store.snapshot();
    written(small, tx -> tx.table(ACCOUNTS).put("never", 1L));
    return small;
  }

  @ParameterizedTest(name = "{0}, from then on: {1}")
  @MethodSource("calls")
  @Tag(Seeds.TAG)
  void theAnswerIsTrueAndNoLockIsLeft(String name, boolean persists) throws Exception {

    Call call = CALLS.get(name);
    SmallStore undisturbed = new SmallStore();
    Task.Action action = call.setUp(undisturbed);
    List<String> before = undisturbed.contents();
    action.run();
    undisturbed.store.close();
    List<String> after = new SmallStore(undisturbed.disk).contents();

    int places =
        ErrorInjector.atEachPlace(
            persists,
            run -> {
              SmallStore small = new SmallStore();
              Throwable thrown = run.during(call.setUp(small));
              verify(
                  small,
                  thrown == null
                      ? List.of(after)
                      : thrown instanceof OutcomeUnknownException
                          ? List.of(before, after)
                          : List.of(before));
            });
    assertThat(places).isGreaterThan(100);
  }

  private static void verify(SmallStore small, List<List<String>> allowed) {
    if (small.toClose != null) {
      small.toClose.close();
    }
    small.engine.cleanUp();
    SmallStore afterPowerCut = new SmallStore(small.disk.survivor(new SplittableRandom(1)));
    assertThat(afterPowerCut.contents()).as("after a power cut").isIn(allowed);
    if (small.store.isOpen()) {
      assertThat(allowed).as("outcomes that a running store leaves open").hasSize(1);
      assertThat(small.contents()).as("in the running store").isIn(allowed);
      small.verifyUsable();
      small.store.close();
      assertThat(new SmallStore(small.disk).store.check().problems()).isEmpty();
      return;
    }
    small.store.close();
    SmallStore reopened = new SmallStore(small.disk);
    assertThat(reopened.contents()).as("after closing").isIn(allowed);
    reopened.verifyUsable();
  }
}
