package dev.troth.internal.txn;

import dev.troth.InvalidStateException;
import dev.troth.Savepoint;
import java.util.ArrayList;
import java.util.List;

/** The live savepoints of one transaction, oldest first. Guarded by the family's mutex. */
final class Savepoints {
  private final Txn txn;
  private final List<Point> live = new ArrayList<>();

  Savepoints(Txn txn) {
    this.txn = txn;
  }

  Savepoint add() {
    Point point = new Point(live.size(), txn.writes().mark());
    live.add(point);
    return point;
  }

  private final class Point implements Savepoint {
    private final int index;
    private final long mark;

    Point(int index, long mark) {
      this.index = index;
      this.mark = mark;
    }

    @Override
    public void rollback() {
      txn.runWhileUsable(
          () -> {
            keepOnly(index + 1);
            txn.change(() -> txn.writes().undoTo(mark));
          });
    }

    @Override
    public void release() {
      txn.runWhileUsable(
          () -> {
            keepOnly(index);
            if (live.isEmpty()) {
              txn.writes().forgetMarks();
            }
          });
    }

    private void keepOnly(int count) {
      if (index >= live.size() || live.get(index) != this) {
        throw new InvalidStateException(
            "The savepoint is gone: it was released, or an earlier one was released or rolled back to");
      }
      live.subList(count, live.size()).clear();
    }
  }
}
