package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.Durability;
import dev.troth.OutcomeUnknownException;
import dev.troth.PreparedTransaction;
import dev.troth.internal.io.Require;
import dev.troth.internal.lock.Owner;
import dev.troth.internal.txn.writes.Manifest;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The transaction at the top of a family.
 *
 * <p>Leaving {@code ACTIVE} under this object's monitor decides a race between a commit, a rollback
 * and a timeout. Freeing the locks and the rest comes afterwards and may be repeated: if an Error
 * cuts it short, the engine's own threads finish it, and the outcome stands.
 */
final class TopLevelTxn extends Txn {
  private final @Nullable Duration timeout;
  private final long begunAtNanos = System.nanoTime();

  /** The thread whose commit or prepare has left {@code ACTIVE}. */
  private @Nullable Thread completer;

  /** What it has entered among the prepared transactions, whether or not that was then logged. */
  private @Nullable InDoubt inDoubt;

  private volatile boolean freedLocks;

  TopLevelTxn(Client client, Owner owner, @Nullable Duration timeout) {
    super(client, client.engine().newFamily(), owner);
    this.timeout = timeout;
  }

  @Override
  TopLevelTxn root() {
    return this;
  }

  @Override
  @Nullable Txn parent() {
    return null;
  }

  @Override
  public State state() {
    State now = state;
    return now == State.PREPARED ? prepared().state() : now;
  }

  @Override
  public void commit() {
    commit(client.engine.options.durability());
  }

  @Override
  public void commit(Durability durability) {
    Require.present(durability, "The durability");
    if (state == State.PREPARED) {
      prepared().commit();
      return;
    }
    complete(
        State.COMMITTED,
        () -> {
          Manifest manifest = beginCompleting(null);
          if (!writes().isEmpty()) {
            engine()
                .commitPath
                .append(
                    new LogRecord.Commit(System.currentTimeMillis(), manifest, writes()),
                    durability);
          }
        });
  }

  @Override
  public PreparedTransaction prepare(String id, byte[] attachment) {
    byte[] kept = PreparedSet.checkArguments(id, attachment);
    InDoubt transaction = new InDoubt(engine().prepared, id, kept, owner());
    complete(
        State.PREPARED,
        () -> engine().prepared.prepare(transaction, beginCompleting(transaction), writes()));
    return transaction;
  }

  /** Runs a commit or prepare. Once that is stored, no Error can come between it and the caller. */
  private void complete(State outcome, Runnable logging) {
    Thread self = Thread.currentThread();
    try {
      logging.run();
      state = outcome;
    } catch (RuntimeException | Error e) {
      if (state == State.COMPLETING && completer == self) {
        state = e instanceof OutcomeUnknownException ? State.UNKNOWN : State.ROLLED_BACK;
      } else if (e instanceof Error) {
        family.doomed = true;
      }
      throw e;
    } finally {
      try {
        cleanUp();
      } catch (Error e) {
        // The engine's own threads finish it.
      }
    }
  }

  /**
   * Leaves {@code ACTIVE} for a commit or, with a transaction, a prepare, unless that is refused.
   */
  private Manifest beginCompleting(@Nullable InDoubt toPrepare) {
    expireIfDue();
    return whileUsable(
        () -> {
          if (toPrepare != null) {
            engine().commitPath.requireWritable();
          }
          requireNoOutputs();
          Manifest manifest = writes().isEmpty() ? Manifest.PLAIN : writes().manifest();
          if (toPrepare != null) {
            if (inDoubt != null) {
              engine().prepared.remove(inDoubt); // An earlier prepare was refused.
            }
            inDoubt = toPrepare;
            manifest = engine().prepared.reserve(toPrepare, manifest, writes().weight());
          }
          engine().commitPath.preread(manifest, toPrepare == null ? null : toPrepare.id());
          completer = Thread.currentThread();
          leaveActive(State.COMPLETING, "");
          writes().forgetMarks();
          return manifest;
        });
  }

  @Override
  public void rollback() {
    if (state == State.PREPARED) {
      prepared().rollback();
    } else {
      rollBackUnprepared();
    }
  }

  @Override
  public void close() {
    if (state == State.ACTIVE) {
      family.doomed = true;
      abort(State.ROLLED_BACK, "");
    }
  }

  @Override
  void abort(State outcome, String why) {
    leaveActive(outcome, why);
    cleanUpUnlessBusy();
  }

  private synchronized void leaveActive(State next, String why) {
    if (state == State.ACTIVE) {
      reason = why;
      state = next;
    }
  }

  /** Rolls it back if its time has run out or it is doomed, and frees its locks. Never waits. */
  void expireIfDue() {
    if (state == State.ACTIVE && timeout != null && age().compareTo(timeout) >= 0) {
      leaveActive(
          State.TIMED_OUT,
          "The transaction was rolled back because it ran longer than its timeout of "
              + TimeUnit.MILLISECONDS.convert(timeout)
              + " ms");
    } else if (family.doomed) {
      leaveActive(State.ROLLED_BACK, "");
    }
    freeLocks();
  }

  /**
   * Like {@link #cleanUp}, but leaves all except the locks for later if a call is at work in it.
   */
  void cleanUpUnlessBusy() {
    if (family.mutex.isHeldByAnother()) {
      freeLocks();
    } else {
      cleanUp();
    }
  }

  /** Frees all that it holds, if it is over. */
  void cleanUp() {
    if (!isOver()) {
      return;
    }
    freeLocks();
    family.mutex.run(
        () -> {
          endDescendants(state, reason);
          discardWork();
          family.scratch.close();
          if (inDoubt != null && state != State.PREPARED) {
            engine().prepared.remove(inDoubt);
          }
          client.ended(this);
        });
  }

  private void freeLocks() {
    if (isOver() && !freedLocks) {
      if (state != State.PREPARED) {
        engine().locks.release(owner());
      }
      synchronized (this) {
        if (!freedLocks) {
          engine().activity().countEnd(state);
        }
        freedLocks = true;
      }
    }
  }

  boolean isOver() {
    State now = state;
    return now != State.ACTIVE && now != State.COMPLETING;
  }

  Duration age() {
    return Duration.ofNanos(System.nanoTime() - begunAtNanos);
  }

  private InDoubt prepared() {
    return requireNonNull(inDoubt);
  }
}
