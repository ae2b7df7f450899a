package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.arjuna.exceptions.ObjectStoreException;
import com.arjuna.ats.arjuna.objectstore.ObjectStoreAPI;
import com.arjuna.ats.arjuna.objectstore.StateStatus;
import com.arjuna.ats.arjuna.state.InputObjectState;
import com.arjuna.ats.arjuna.state.OutputObjectState;
import com.arjuna.ats.internal.arjuna.common.UidHelper;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Narayana's storage interface over {@link Decisions}. Narayana keeps its store in static fields,
 * so this one instance serves each coordinator of the class loader in turn.
 *
 * <p>JTA uses only committed states. The uncommitted and hidden ones are for Narayana's
 * transactional objects, and are refused.
 */
final class DecisionLog implements ObjectStoreAPI {
  static final DecisionLog INSTANCE = new DecisionLog();

  /** Between the type and the uid in a key; neither contains it. */
  private static final char SEPARATOR = ' ';

  private volatile @Nullable Decisions decisions;

  private interface Access<T> {
    T run(Decisions decisions) throws IOException;
  }

  private DecisionLog() {}

  void use(@Nullable Decisions decisions) {
    this.decisions = decisions;
  }

  @Override
  public boolean write_committed(Uid uid, String type, OutputObjectState state)
      throws ObjectStoreException {
    if (type.endsWith("/Expired")) {
      // Narayana sets aside a decision that it once failed to read, and then rolls its branches
      // back.
      return false;
    }
    return access(
        log -> {
          log.put(key(uid, type), state.buffer());
          return true;
        });
  }

  @Override
  public boolean remove_committed(Uid uid, String type) throws ObjectStoreException {
    return access(log -> log.remove(key(uid, type)));
  }

  @Override
  public @Nullable InputObjectState read_committed(Uid uid, String type)
      throws ObjectStoreException {
    return access(log -> Optional.ofNullable(log.get(key(uid, type))))
        .map(state -> new InputObjectState(uid, type, state))
        .orElse(null);
  }

  @Override
  public int currentState(Uid uid, String type) throws ObjectStoreException {
    return read_committed(uid, type) == null ? StateStatus.OS_UNKNOWN : StateStatus.OS_COMMITTED;
  }

  @Override
  public boolean isType(Uid uid, String type, int status) throws ObjectStoreException {
    return currentState(uid, type) == status;
  }

  @Override
  public boolean allObjUids(String type, InputObjectState into) throws ObjectStoreException {
    return allObjUids(type, into, StateStatus.OS_UNKNOWN);
  }

  /** For Narayana, the status "unknown" matches any. */
  @Override
  public boolean allObjUids(String type, InputObjectState into, int status)
      throws ObjectStoreException {
    boolean matches = status == StateStatus.OS_UNKNOWN || status == StateStatus.OS_COMMITTED;
    return access(
        log -> {
          OutputObjectState uids = new OutputObjectState();
          for (String key : matches ? log.keys(type + SEPARATOR) : List.<String>of()) {
            UidHelper.packInto(uidOf(key), uids);
          }
          UidHelper.packInto(Uid.nullUid(), uids);
          into.setBuffer(uids.buffer());
          return true;
        });
  }

  @Override
  public boolean allTypes(InputObjectState into) throws ObjectStoreException {
    return access(
        log -> {
          Set<String> types = new LinkedHashSet<>();
          log.keys("").forEach(key -> types.add(key.substring(0, key.lastIndexOf(SEPARATOR))));
          types.add("");
          OutputObjectState packed = new OutputObjectState();
          for (String type : types) {
            packed.packString(type);
          }
          into.setBuffer(packed.buffer());
          return true;
        });
  }

  @Override
  public boolean write_uncommitted(Uid uid, String type, OutputObjectState state)
      throws ObjectStoreException {
    throw onlyCommitted();
  }

  @Override
  public InputObjectState read_uncommitted(Uid uid, String type) throws ObjectStoreException {
    throw onlyCommitted();
  }

  @Override
  public boolean remove_uncommitted(Uid uid, String type) throws ObjectStoreException {
    throw onlyCommitted();
  }

  @Override
  public boolean commit_state(Uid uid, String type) throws ObjectStoreException {
    throw onlyCommitted();
  }

  @Override
  public boolean hide_state(Uid uid, String type) throws ObjectStoreException {
    throw onlyCommitted();
  }

  @Override
  public boolean reveal_state(Uid uid, String type) throws ObjectStoreException {
    throw onlyCommitted();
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

  private <T> T access(Access<T> access) throws ObjectStoreException {
    Decisions log = decisions;
    if (log == null) {
      throw new ObjectStoreException("The coordinator is closed");
    }
    try {
      return access.run(log);
    } catch (IOException | RuntimeException e) {
      throw new ObjectStoreException(e.getMessage(), e);
    }
  }

  static Uid uidOf(String key) {
    return new Uid(key.substring(key.lastIndexOf(SEPARATOR) + 1));
  }

  private static String key(Uid uid, String type) {
    return type + SEPARATOR + uid.stringForm();
  }

  private static ObjectStoreException onlyCommitted() {
    return new ObjectStoreException(
        "Troth's coordinator keeps JTA decisions, not transactional objects");
  }
}
