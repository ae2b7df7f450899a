package dev.troth.errors;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.troth.Durability;
import dev.troth.OutcomeUnknownException;
import dev.troth.Store;
import dev.troth.Transaction;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls are made with a little more stack each time, from none until they have enough. */
class FullStackTest {
  @SuppressWarnings("StaticAssignmentOfThrowable") // Handing it up would need stack.
  static final class Caller {
    private static Runnable action;
    private static Throwable thrown;
    private static int framesToLeave;

    public static void main(String[] arguments) {
      Logger.getLogger("dev.troth").setLevel(Level.OFF);
      SmallStore first = new SmallStore();
      List<String> before = first.contents();
      first.store.run(SmallStore::write);
      List<String> after = first.contents();
      forceCommits(Path.of(arguments[0]));
      int failures = 0;
      for (int spare = 0, successes = 0; successes < 20; spare++) {
        read(spare);
        commit(spare, before, after);
        failures += thrown == null ? 0 : 1;
        successes = thrown == null ? successes + 1 : 0;
      }
      System.out.println(failures > 10 ? "verified" : "the stack was never too short");
    }

    /** On a real disk, where the JDK's channel has locks of its own. */
    private static void forceCommits(Path directory) {
      try (Store store = Store.open(directory)) {
        Tables.put(store, "a", 0);
        for (int spare = 0; spare == 0 || thrown != null; spare++) {
          try (Transaction tx = store.begin()) {
            tx.table(ACCOUNTS).add("a", 1);
            withSpareFrames(spare, tx::commit);
          }
        }
        assertThat(Tables.accounts(store)).containsExactly(entry("a", 1L));
      }
    }

    /** Another thread follows, since this one could enter again any lock that it had left held. */
    private static void read(int spare) {
      SmallStore small = new SmallStore();
      try (Transaction tx = small.store.begin()) {
        withSpareFrames(spare, () -> tx.table(BLOBS).get(6));
      }
      Task.run(() -> reopenedIfFailed(small).verifyUsable()).result();
    }

    private static void commit(int spare, List<String> before, List<String> after) {
      SmallStore small = new SmallStore();
      try (Transaction tx = small.store.begin()) {
        SmallStore.write(tx);
        withSpareFrames(spare, () -> tx.commit(Durability.SOFT));
      }
      List<List<String>> allowed =
          thrown instanceof OutcomeUnknownException
              ? List.of(before, after)
              : List.of(thrown == null ? after : before);
      Task.run(
              () -> {
                SmallStore usable = reopenedIfFailed(small);
                assertThat(usable.contents()).as("after %s", thrown).isIn(allowed);
                usable.verifyUsable();
              })
          .result();
    }

    private static SmallStore reopenedIfFailed(SmallStore small) {
      small.engine.cleanUp();
      if (small.store.isOpen()) {
        return small;
      }
      small.store.close();
      return new SmallStore(small.disk);
    }

    private static void withSpareFrames(int spare, Runnable work) {
      action = work;
      thrown = null;
      framesToLeave = spare;
      descend();
    }

    @SuppressWarnings("InfiniteRecursion") // Until the stack is full.
    private static void descend() {
      try {
        descend();
      } catch (StackOverflowError full) {
        // This is the deepest frame.
      }
      if (framesToLeave-- == 0) {
        try {
          action.run();
        } catch (RuntimeException | Error e) {
          thrown = e;
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=4"})
  void aCallGivesItsTrueOutcomeAndLeavesNoLockHeld(String mode, @TempDir Path directory) {
    ChildJvm.Result result =
        ChildJvm.run(ChildJvm.command(List.of(mode, "-Xss256k"), Caller.class, directory));
    assertThat(result.output()).contains("verified");
  }
}
