package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.arjuna.exceptions.ObjectStoreException;
import com.arjuna.ats.arjuna.objectstore.ObjectStoreAPI;
import com.arjuna.ats.arjuna.state.InputObjectState;
import com.arjuna.ats.arjuna.state.OutputObjectState;
import dev.troth.OutcomeUnknownException;
import dev.troth.TrothException;
import org.jspecify.annotations.Nullable;

/**
 * Narayana's storage interface over {@link Decisions}. Narayana keeps its store in static fields,
 * so this one instance serves each coordinator of the class loader in turn.
 *
 * <p>A commit only writes and removes its own record. The rest is for Narayana's recovery and its
 * transactional objects, and is refused.
 */
final class DecisionLog implements ObjectStoreAPI {
  static final DecisionLog INSTANCE = new DecisionLog();

  private record Owner(Decisions decisions, LiveTransactions live) {}

  private volatile @Nullable Owner owner;

  private DecisionLog() {}

  void use(Decisions decisions, LiveTransactions live) {
    owner = new Owner(decisions, live);
  }

  void release() {
    owner = null;
  }

  /** Narayana rolls back after an ObjectStoreException, so only a certain failure becomes one. */
  @Override
  public boolean write_committed(Uid uid, String type, OutputObjectState state)
      throws ObjectStoreException {
    try {
      logOf(uid).put(Records.key(uid), state.buffer());
      return true;
    } catch (OutcomeUnknownException e) {
      throw e;
    } catch (TrothException e) {
      Owner now = owner;
      if (now != null) {
        now.live.noteLogFailure(uid, e);
      }
      throw new ObjectStoreException(e.getMessage(), e);
    }
  }

  @Override
  public boolean remove_committed(Uid uid, String type) throws ObjectStoreException {
    try {
      logOf(uid).remove(Records.key(uid));
      return true;
    } catch (TrothException e) {
      throw new ObjectStoreException(e.getMessage(), e);
    }
  }

  /** A thread that was stuck when its coordinator closed must not write to the next one's log. */
  private Decisions logOf(Uid uid) throws ObjectStoreException {
    Owner now = owner;
    if (now == null || !now.live.contains(uid)) {
      throw new ObjectStoreException("The coordinator is closed");
    }
    return now.decisions;
  }

  @Override
  public InputObjectState read_committed(Uid uid, String type) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public int currentState(Uid uid, String type) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean isType(Uid uid, String type, int status) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean allObjUids(String type, InputObjectState into) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean allObjUids(String type, InputObjectState into, int status)
      throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean allTypes(InputObjectState into) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean write_uncommitted(Uid uid, String type, OutputObjectState state)
      throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public InputObjectState read_uncommitted(Uid uid, String type) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean remove_uncommitted(Uid uid, String type) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean commit_state(Uid uid, String type) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean hide_state(Uid uid, String type) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean reveal_state(Uid uid, String type) throws ObjectStoreException {
    throw refusal();
  }

  @Override
  public boolean fullCommitNeeded() {
    return false;
  }

  /** Each write is already forced. */
  @Override
  public void sync() {}

  @Override
  public void start() {}

  @Override
  public void stop() {}

  @Override
  public String getStoreName() {
    return "troth";
  }

  private static ObjectStoreException refusal() {
    return new ObjectStoreException(
        "Troth's coordinator keeps only its own decisions, and recovers them itself");
  }
}
