package dev.troth.internal.lock;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.internal.io.Bytes;
import dev.troth.testing.ErrorInjector;
import dev.troth.testing.Instrumented;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ten times the waiters take about ten times the steps. No thread waits, so the count is exact. */
@ExtendWith(Instrumented.class)
class WaiterCostTest {
  private static final int MOST_GROWTH = 15;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "one key",
        "readers and writers",
        "a key each",
        "watched rows",
        "siblings",
        "behind the table"
      })
  void stepsGrowWithTheWaiters(String shape) {
    assertThat(steps(shape, 2000)).isLessThan(MOST_GROWTH * steps(shape, 200));
  }

  private static long steps(String shape, int waiters) {
    return ErrorInjector.steps(
        () -> {
          LockManager locks = new LockManager(Duration.ofDays(1), 1_000_000);
          Owner parent = new Owner(0);
          Deque<Owner> owners = new ArrayDeque<>();
          List<Request> waiting = new ArrayList<>();
          for (int i = 1; i <= waiters; i++) {
            Owner owner = shape.equals("siblings") ? new Owner(parent) : new Owner(i);
            owners.add(owner);
            Asker ask =
                (who, target, mode) -> {
                  Request request = locks.request(who, "t", target, mode);
                  if (request != null) {
                    waiting.add(request);
                  }
                };
            arrive(shape, i, owner, owners, ask);
          }
          assertThat(waiting).hasSizeGreaterThan(waiters / 3);
          for (Owner owner : owners) {
            assertThat(owner.waiting).as("requests of the next in line").isEmpty();
            if (owner.parent == null) {
              locks.release(owner);
            } else {
              locks.passToParent(owner);
            }
          }
          assertThat(waiting).allMatch(request -> request.refusal == null);
        });
  }

  private interface Asker {
    void ask(Owner owner, Target target, LockMode mode);
  }

  private static void arrive(String shape, int i, Owner owner, Deque<Owner> owners, Asker asker) {
    if (shape.equals("behind the table")) {
      asker.ask(
          owner, i == 2 ? Target.WHOLE : key(i), i == 2 ? LockMode.SHARED : LockMode.EXCLUSIVE);
      return;
    }
    asker.ask(owner, key(i), LockMode.EXCLUSIVE);
    if (shape.equals("watched rows") || shape.equals("a key each")) {
      Owner watcher = new Owner(1_000_000 + i);
      owners.add(watcher);
      asker.ask(watcher, key(i), LockMode.SHARED);
    }
    if (!shape.equals("a key each")) {
      boolean reads = shape.equals("readers and writers") && i % 2 == 0;
      asker.ask(owner, key(0), reads ? LockMode.SHARED : LockMode.EXCLUSIVE);
    }
  }

  private static Target key(int number) {
    return new Target.Key(Bytes.of(number));
  }
}
