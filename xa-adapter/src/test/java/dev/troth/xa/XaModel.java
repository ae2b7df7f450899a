package dev.troth.xa;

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
import static javax.transaction.xa.XAResource.TMSUSPEND;
import static javax.transaction.xa.XAResource.XA_OK;
import static javax.transaction.xa.XAResource.XA_RDONLY;

import dev.troth.Outcome;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The XA contract as a state machine with no locks and no disk. Each method returns what the call
 * must return, or the code that it must throw. A branch is named by its global id and its
 * qualifier, one character each, and a resource by a number.
 */
final class XaModel {
  /** What survives a restart. */
  record Durable(Set<String> keys, Map<String, Set<String>> prepared, Map<String, Outcome> forced) {
    Durable copy() {
      return new Durable(new TreeSet<>(keys), new TreeMap<>(prepared), new TreeMap<>(forced));
    }
  }

  private enum Fate {
    OPEN,
    DOOMED,
    PREPARED,
    COMMITTED,
    UNKNOWN
  }

  /** What sibling branches share. */
  private static final class Work {
    final Set<String> keys = new TreeSet<>();
    Fate fate = Fate.OPEN;
  }

  private static final class Branch {
    final Work work;
    final Set<Integer> active = new HashSet<>();
    final Set<Integer> suspended = new HashSet<>();

    /** It has voted no, and is kept only to say so again. */
    boolean refused;

    Branch(Work work) {
      this.work = work;
    }
  }

  final Durable durable;

  /** Whether the store has failed. */
  boolean down;

  /** The work that the last call prepared or committed, if it did. */
  private Work completed;

  private final Map<String, Branch> branches = new TreeMap<>();
  private final Map<Integer, Branch> working = new HashMap<>();

  XaModel(Durable durable) {
    this.durable = durable;
  }

  /** Notes whether the disk failed in the last call. */
  void afterCall(boolean failed) {
    down |= failed;
    if (failed && completed != null) {
      completed.fate = Fate.UNKNOWN;
    }
    completed = null;
  }

  int start(int resource, String xid, int flag) {
    Branch busy = working.get(resource);
    Branch branch = branches.get(xid);
    if (busy != null && !busy.equals(branch) && busy.work.fate != Fate.DOOMED) {
      return XAER_PROTO;
    }
    if (flag == TMNOFLAGS) {
      return begin(resource, xid);
    }
    if (branch == null) {
      return absent(xid);
    }
    if (branch.work.fate != Fate.OPEN) {
      return branch.work.fate == Fate.DOOMED ? XA_RBROLLBACK : XAER_PROTO;
    }
    if (flag == TMJOIN
        ? branch.suspended.contains(resource)
        : branch.suspended.isEmpty() || branch.active.contains(resource)) {
      return XAER_PROTO;
    }
    if (flag == TMRESUME && !branch.suspended.remove(resource)) {
      branch.suspended.clear(); // With two resources, there is only the other's to take over.
    }
    return associate(resource, branch);
  }

  private int begin(int resource, String xid) {
    if (branches.containsKey(xid) && !branches.get(xid).refused) {
      return XAER_DUPID;
    }
    branches.remove(xid);
    if (absent(xid) != XAER_NOTA) {
      return down ? XAER_RMFAIL : XAER_DUPID;
    }
    Work work =
        branches.entrySet().stream()
            .filter(
                sibling ->
                    sibling.getKey().charAt(0) == xid.charAt(0) && !sibling.getValue().refused)
            .map(sibling -> sibling.getValue().work)
            .filter(shared -> shared.fate == Fate.OPEN || shared.fate == Fate.DOOMED)
            .findAny()
            .orElseGet(Work::new);
    if (work.fate == Fate.DOOMED) {
      return XA_RBROLLBACK;
    }
    branches.put(xid, new Branch(work));
    return associate(resource, branches.get(xid));
  }

  private int associate(int resource, Branch branch) {
    branch.active.add(resource);
    working.put(resource, branch);
    return XA_OK;
  }

  int end(int resource, String xid, int flag) {
    Branch branch = branches.get(xid);
    if (branch == null) {
      return absent(xid);
    }
    if (flag == TMSUSPEND && !branch.active.contains(resource) && branch.work.fate != Fate.DOOMED) {
      return XAER_PROTO;
    }
    if (flag == TMFAIL) {
      doom(branch.work);
    }
    branch.active.remove(resource);
    branch.suspended.remove(resource);
    if (flag == TMSUSPEND) {
      branch.suspended.add(resource);
    }
    working.remove(resource, branch);
    return branch.work.fate == Fate.DOOMED ? XA_RBROLLBACK : XA_OK;
  }

  /** Returns whether the write is accepted. */
  boolean put(int resource, String key) {
    Branch branch = working.get(resource);
    return branch != null && branch.work.fate == Fate.OPEN && !down && branch.work.keys.add(key);
  }

  /** Answers a prepare, or a commit in one phase. */
  int firstPhase(String xid, boolean prepare) {
    Branch branch = branches.get(xid);
    if (branch == null) {
      return absent(xid);
    }
    Work work = branch.work;
    boolean associated = !branch.active.isEmpty() || !branch.suspended.isEmpty();
    if ((associated && work.fate != Fate.DOOMED) || (!prepare && work.fate == Fate.PREPARED)) {
      return XAER_PROTO;
    }
    if (down) {
      doom(work);
    }
    if (work.fate == Fate.DOOMED) {
      branch.refused = true;
      return XA_RBROLLBACK;
    }
    branches.remove(xid);
    if (work.fate == Fate.UNKNOWN) {
      return XAER_RMFAIL;
    }
    boolean acts = work.fate == Fate.OPEN && !work.keys.isEmpty();
    if (work.fate == Fate.OPEN) {
      completed = work;
      work.fate = acts && prepare ? Fate.PREPARED : Fate.COMMITTED;
    }
    if (acts && prepare) {
      durable.prepared.put(xid, work.keys);
    } else if (acts) {
      durable.keys.addAll(work.keys);
    }
    return acts || !prepare ? XA_OK : XA_RDONLY;
  }

  int commit(String xid) {
    return branches.containsKey(xid) ? XAER_PROTO : resolve(xid, Outcome.COMMIT);
  }

  int rollback(String xid) {
    Branch branch = branches.remove(xid);
    if (branch == null) {
      return resolve(xid, Outcome.ROLLBACK);
    }
    doom(branch.work);
    working.values().removeIf(branch::equals);
    return XA_OK;
  }

  int forget(String xid) {
    if (branches.containsKey(xid)) {
      return XAER_PROTO;
    }
    return !down && durable.forced.remove(xid) != null ? XA_OK : absent(xid);
  }

  /** Stands for an operator, and takes a branch that is in doubt. */
  int force(String xid, Outcome outcome) {
    int code = resolve(xid, outcome);
    if (code == XA_OK) {
      durable.forced.put(xid, outcome);
    }
    return code;
  }

  private int resolve(String xid, Outcome outcome) {
    if (down) {
      return XAER_RMFAIL;
    }
    if (durable.forced.containsKey(xid)) {
      return durable.forced.get(xid) == Outcome.COMMIT ? XA_HEURCOM : XA_HEURRB;
    }
    Set<String> keys = durable.prepared.remove(xid);
    if (keys != null && outcome == Outcome.COMMIT) {
      durable.keys.addAll(keys);
    }
    return keys == null ? XAER_NOTA : XA_OK;
  }

  /** Answers a call that needs an unprepared branch where there is none. */
  private int absent(String xid) {
    if (down) {
      return XAER_RMFAIL;
    }
    return durable.prepared.containsKey(xid) || durable.forced.containsKey(xid)
        ? XAER_PROTO
        : XAER_NOTA;
  }

  private static void doom(Work work) {
    if (work.fate == Fate.OPEN) {
      work.fate = Fate.DOOMED;
    }
  }
}
