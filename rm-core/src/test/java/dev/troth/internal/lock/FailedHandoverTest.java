package dev.troth.internal.lock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A child's commit can fail halfway, as when memory runs out. Others must keep their locks. */
class FailedHandoverTest {
  private final LockManager locks = new LockManager(Duration.ZERO, 1000);
  private final Owner parent = new Owner(1);
  private final Owner child = new Owner(parent);
  private final Owner other = new Owner(2);

  @Test
  void aTableThatWasHandedOverKeepsItsOtherLocks() {
    assertThat(lock(other, "first", 9)).isNull();
    assertThat(lock(child, "first", 1)).isNull();
    assertThat(lock(child, "second", 1)).isNull();
    failHandoverAfterTheKeysOf("second");
    locks.release(child);
    locks.release(parent);

    assertThat(lock(new Owner(3), "first", 9)).isNotNull();
    assertThat(lock(new Owner(4), "first", 1)).isNull();
  }

  @Test
  void aKeyThatIsLockedAgainOutlivesTheParent() {
    assertThat(lock(child, "only", 1)).isNull();
    failHandoverAfterTheKeysOf("only");
    locks.release(child);
    assertThat(lock(other, "only", 1)).isNull();
    locks.release(parent);

    assertThat(lock(new Owner(3), "only", 1)).isNotNull();
  }

  private void failHandoverAfterTheKeysOf(String table) {
    List<Lock.Grant> parts = child.holdings.get(table).parts;
    parts.add(null);
    assertThatNullPointerException().isThrownBy(() -> locks.passToParent(child));
    parts.remove(null);
  }

  private Refusal lock(Owner owner, String table, int key) {
    return locks.acquire(owner, table, new Target.Key(new byte[] {(byte) key}), LockMode.EXCLUSIVE);
  }
}
