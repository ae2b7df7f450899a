package dev.troth.internal.lock;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.internal.io.KeySpan;
import dev.troth.testing.Seeds;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Random owners, children and requests, with no thread that waits. After each step a plain search
 * must find no two holders in conflict, no request that waits for nothing, and no cycle.
 */
class LockModelTest {
  private static final int KEYS = 4;

  private final List<Owner> live = new ArrayList<>();
  private final List<Request> waiting = new ArrayList<>();
  private LockManager locks;
  private int deadlocks;
  private int overtakings;

  private record Held(Owner owner, Target target, int modes) {}

  @Test
  @Tag(Seeds.TAG)
  void locksExcludeAndEveryWaitCanEnd() {
    Seeds.run(
        400,
        seed -> {
          Random random = new Random(seed);
          locks = new LockManager(Duration.ofDays(1), random.nextBoolean() ? 3 : 100);
          live.clear();
          waiting.clear();
          for (int step = 0; step < 300; step++) {
            step(random, step);
            endVictims();
            verify();
          }
        });
    assertThat(deadlocks).isPositive();
    assertThat(overtakings).isPositive();
  }

  private void step(Random random, int step) {
    int choice = random.nextInt(20);
    if (live.size() < 2 || (choice < 3 && live.size() < 10)) {
      live.add(new Owner(step));
      return;
    }
    Owner owner = live.get(random.nextInt(live.size()));
    boolean isLeaf = live.stream().noneMatch(other -> other.parent == owner);
    if (choice == 3 || choice == 4) {
      live.add(new Owner(owner));
    } else if (choice == 5 && (isLeaf || owner.parent == null)) {
      release(owner);
    } else if (choice <= 7 && isLeaf && owner.parent != null) {
      locks.passToParent(owner);
      live.remove(owner);
    } else if (isLeaf && (owner.waiting.isEmpty() || choice == 8)) {
      Target target = target(random);
      Request request = locks.request(owner, "t", target, mode(random, target));
      if (request != null) {
        waiting.add(request);
      }
    }
  }

  private void release(Owner owner) {
    live.removeIf(
        other -> other.parent != null && other.isWithin(owner) && other != owner && end(other));
    locks.release(owner);
    live.remove(owner);
  }

  private boolean end(Owner descendant) {
    locks.release(descendant);
    return true;
  }

  private void endVictims() {
    for (int i = 0; i < waiting.size(); i++) {
      Request request = waiting.get(i);
      if (!request.isWaiting) {
        waiting.remove(request);
        overtakings += request.overtakes ? 1 : 0;
        if (request.refusal != null && request.refusal.reason() == Refusal.Reason.DEADLOCK) {
          deadlocks++;
          release(request.owner());
        }
        i = -1;
      }
    }
  }

  private void verify() {
    List<Held> held = new ArrayList<>();
    for (Owner owner : live) {
      Holdings holdings = owner.holdings.get("t");
      if (holdings != null) {
        holdings.all().forEach(lock -> held.add(new Held(owner, lock.target, lock.modesOf(owner))));
      }
    }
    for (Held a : held) {
      for (Held b : held) {
        if (!a.owner.isWithin(b.owner)
            && !b.owner.isWithin(a.owner)
            && overlap(a.target, b.target)) {
          for (LockMode mode : LockMode.values()) {
            assertThat((a.modes & mode.bit) != 0 && mode.conflictsWith(b.modes)).isFalse();
          }
        }
      }
    }
    // Requests that wait for no other request are taken away, until all are gone.
    List<Request> stuck = new ArrayList<>(waiting);
    for (Request request : waiting) {
      assertThat(
              held.stream().anyMatch(lock -> blocks(lock, request))
                  || waiting.stream().anyMatch(other -> queuesBehind(request, other)))
          .as("something is in the way")
          .isTrue();
    }
    for (int round = 0; round < waiting.size(); round++) {
      List<Request> others = List.copyOf(stuck);
      stuck.removeIf(request -> others.stream().noneMatch(other -> waitsFor(request, other, held)));
    }
    assertThat(stuck).as("requests in a cycle").isEmpty();
  }

  private static boolean waitsFor(Request request, Request other, List<Held> held) {
    return (queuesBehind(request, other) && request.findEarlier(other::equals) != null)
        || held.stream()
            .anyMatch(lock -> blocks(lock, request) && other.owner().isWithin(lock.owner));
  }

  private static boolean blocks(Held lock, Request request) {
    return !request.owner().isWithin(lock.owner)
        && overlap(lock.target, request.target)
        && request.mode.conflictsWith(lock.modes);
  }

  private static boolean queuesBehind(Request request, Request other) {
    return other.arrival < request.arrival
        && !request.overtakes
        && !request.owner().isWithin(other.owner())
        && overlap(other.target, request.target)
        && request.mode.conflictsWith(other.mode.bit);
  }

  private static boolean overlap(Target a, Target b) {
    if (a instanceof Target.Key key) {
      return b instanceof Target.Key other
          ? Arrays.equals(key.key(), other.key())
          : b instanceof Target.Span span && span.span().contains(key.key());
    }
    return b instanceof Target.Key ? overlap(b, a) : a == Target.WHOLE && b == Target.WHOLE;
  }

  private static Target target(Random random) {
    int choice = random.nextInt(10);
    byte key = (byte) random.nextInt(KEYS);
    if (choice == 0) {
      return Target.WHOLE;
    }
    byte[] end = random.nextBoolean() ? null : new byte[] {(byte) (key + 1 + random.nextInt(2))};
    return choice < 3
        ? new Target.Span(new KeySpan(new byte[] {key}, end))
        : new Target.Key(new byte[] {key});
  }

  private static LockMode mode(Random random, Target target) {
    List<LockMode> modes =
        List.of(LockMode.SHARED, LockMode.EXCLUSIVE, LockMode.UPDATE, LockMode.ADD);
    return modes.get(
        random.nextInt(target instanceof Target.Key ? 4 : target == Target.WHOLE ? 2 : 1));
  }
}
