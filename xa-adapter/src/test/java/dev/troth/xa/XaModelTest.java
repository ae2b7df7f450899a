package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static javax.transaction.xa.XAException.XAER_DUPID;
import static javax.transaction.xa.XAException.XAER_NOTA;
import static javax.transaction.xa.XAException.XAER_PROTO;
import static javax.transaction.xa.XAException.XAER_RMFAIL;
import static javax.transaction.xa.XAException.XA_HEURCOM;
import static javax.transaction.xa.XAException.XA_HEURRB;
import static javax.transaction.xa.XAException.XA_RBROLLBACK;
import static javax.transaction.xa.XAResource.TMFAIL;
import static javax.transaction.xa.XAResource.TMJOIN;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMRESUME;
import static javax.transaction.xa.XAResource.TMSTARTRSCAN;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static javax.transaction.xa.XAResource.TMSUSPEND;
import static javax.transaction.xa.XAResource.XA_OK;
import static javax.transaction.xa.XAResource.XA_RDONLY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.Outcome;
import dev.troth.Store;
import dev.troth.internal.store.Engine;
import dev.troth.testing.QuietLog;
import dev.troth.testing.Seeds;
import dev.troth.testing.SimulatedDisk;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import dev.troth.testing.WatchedDisk;
import dev.troth.xa.internal.branch.BranchId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Random XA calls, legal or not, on a disk that fails and loses power, against {@link XaModel}. */
@Tag(Seeds.TAG)
@ExtendWith(QuietLog.class)
class XaModelTest {
  private static final List<String> XIDS = List.of("x1", "x2", "y1");

  private final Map<Integer, Long> answers = new TreeMap<>();
  private SplittableRandom random;
  private SimulatedDisk disk;
  private Store store;
  private List<XaSession> sessions;
  private XaModel model;

  /** The state before the call in which the disk failed, which a restart may go back to. */
  private XaModel.Durable beforeFailure;

  /** How many more operations of the disk there are up to one that fails; zero for none. */
  private int failingIn;

  private interface Call {
    int run() throws XAException;
  }

  private interface Command {
    void run() throws XAException;
  }

  @Test
  void everyAnswerAndEveryRecoveredStateIsTheModels() {
    Seeds.run(
        200,
        seed -> {
          random = new SplittableRandom(seed);
          disk = new SimulatedDisk();
          model =
              new XaModel(new XaModel.Durable(new TreeSet<>(), new TreeMap<>(), new TreeMap<>()));
          open();
          for (int step = 0; step < 2000; step++) {
            step("key" + step);
          }
          restart();
          store.close();
        });

    System.out.println("Answers by code: " + answers);
    assertThat(answers)
        .containsKeys(
            XA_OK,
            XA_RDONLY,
            XA_RBROLLBACK,
            XA_HEURCOM,
            XA_HEURRB,
            XAER_DUPID,
            XAER_NOTA,
            XAER_PROTO,
            XAER_RMFAIL);
  }

  private void step(String key) throws XAException {
    int who = random.nextInt(sessions.size());
    XAResource resource = sessions.get(who).xaResource();
    String name = XIDS.get(random.nextInt(XIDS.size()));
    Xid xid = new TestXid(name.substring(0, 1), name.substring(1));
    int choice = random.nextInt(100);
    if (choice < 20) {
      int flag = List.of(TMNOFLAGS, TMNOFLAGS, TMNOFLAGS, TMJOIN, TMRESUME).get(random.nextInt(5));
      command("start " + flag, () -> model.start(who, name, flag), () -> resource.start(xid, flag));
    } else if (choice < 45) {
      Throwable refusal = catchThrowable(() -> sessions.get(who).table(ACCOUNTS).put(key, 1L));
      assertThat(refusal == null)
          .as("the write is accepted, given %s", refusal)
          .isEqualTo(model.put(who, key));
    } else if (choice < 70) {
      int flag = choice < 46 ? TMFAIL : choice < 49 ? TMSUSPEND : TMSUCCESS;
      command("end " + flag, () -> model.end(who, name, flag), () -> resource.end(xid, flag));
    } else if (choice < 81) {
      call("prepare", () -> model.firstPhase(name, true), () -> resource.prepare(xid));
    } else if (choice < 84) {
      command(
          "commit in one phase",
          () -> model.firstPhase(name, false),
          () -> resource.commit(xid, true));
    } else if (choice < 89) {
      command("commit", () -> model.commit(name), () -> resource.commit(xid, false));
    } else if (choice < 92) {
      command("rollback", () -> model.rollback(name), () -> resource.rollback(xid));
    } else if (choice < 95) {
      command("forget", () -> model.forget(name), () -> resource.forget(xid));
    } else if (choice < 97) {
      command("recover", () -> model.down ? XAER_RMFAIL : XA_OK, () -> assertListed(resource));
    } else if (choice < 98) {
      force(name);
    } else if (model.down || random.nextInt(4) == 0) {
      restart();
    }
  }

  private void force(String name) throws XAException {
    if (!model.down && model.durable.prepared().containsKey(name)) {
      Outcome outcome = random.nextBoolean() ? Outcome.COMMIT : Outcome.ROLLBACK;
      model.force(name, outcome);
      store
          .prepared(BranchId.of(new TestXid(name.substring(0, 1), name.substring(1))).toString())
          .orElseThrow()
          .force(outcome);
    }
  }

  private void command(String what, IntSupplier expected, Command command) {
    call(
        what,
        expected,
        () -> {
          command.run();
          return XA_OK;
        });
  }

  /** A call that changes what is durable may meet a failing disk, and must then say only that. */
  private void call(String what, IntSupplier expectation, Call call) {
    XaModel.Durable before = model.durable.copy();
    int expected = expectation.getAsInt();
    boolean fails = !before.equals(model.durable) && random.nextInt(12) == 0;
    if (fails) {
      failingIn = 1 + random.nextInt(2);
      beforeFailure = before;
      expected = XAER_RMFAIL;
    }
    int actual;
    try {
      actual = call.run();
    } catch (XAException e) {
      assertThat(e.errorCode).as("a thrown code").isNotIn(XA_OK, XA_RDONLY);
      assertThat(e.getMessage()).isNotBlank();
      actual = e.errorCode;
    }
    assertThat(actual).as(what).isEqualTo(expected);
    answers.merge(actual, 1L, Long::sum);
    model.afterCall(fails);
  }

  private void restart() throws XAException {
    store.close();
    if (random.nextBoolean()) {
      disk = disk.survivor(random);
    }
    open();
    boolean undone = beforeFailure != null && !shows(model.durable);
    model = new XaModel(undone ? beforeFailure : model.durable);
    beforeFailure = null;
    assertThat(shows(model.durable)).as("the store holds %s", model.durable).isTrue();
    assertThat(store.check().problems()).isEmpty();
  }

  private boolean shows(XaModel.Durable state) throws XAException {
    return Tables.accounts(store).keySet().equals(state.keys())
        && store.forcedOutcomes().size() == state.forced().size()
        && listed(sessions.get(0).xaResource()).equals(known(state));
  }

  private void assertListed(XAResource resource) throws XAException {
    assertThat(listed(resource)).isEqualTo(known(model.durable));
  }

  private static List<String> listed(XAResource resource) throws XAException {
    return Arrays.stream(resource.recover(TMSTARTRSCAN))
        .map(
            xid ->
                new String(xid.getGlobalTransactionId(), UTF_8)
                    + new String(xid.getBranchQualifier(), UTF_8))
        .sorted()
        .toList();
  }

  private static List<String> known(XaModel.Durable state) {
    return Stream.concat(state.prepared().keySet().stream(), state.forced().keySet().stream())
        .sorted()
        .toList();
  }

  private void open() {
    WatchedDisk watched = new WatchedDisk(disk);
    watched.watch(
        (operation, file) -> {
          if (failingIn > 0 && --failingIn == 0) {
            disk.failNext(random);
          }
        });
    Engine engine =
        Engine.open(watched, StoreFixture.impatient().checkpointBytes(64 << 10).build());
    store = engine.newHandle(engine::abandon);
    sessions = List.of(XaStore.of(store).session(), XaStore.of(store).session());
  }
}
