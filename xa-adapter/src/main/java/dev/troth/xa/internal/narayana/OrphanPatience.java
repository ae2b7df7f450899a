package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.jta.recovery.XAResourceOrphanFilter;
import com.arjuna.ats.jta.xa.XATxConverter;
import com.arjuna.ats.jta.xa.XidImple;
import java.util.HashSet;
import java.util.Set;
import javax.transaction.xa.Xid;

/**
 * Leaves a branch of this process alone until a second round sees it. Most that a scan finds are
 * just completing, and rolling back one that is gone is harmless but alarms its resource manager.
 * Branches of an earlier process need no such wait, which Narayana's own interval would give them.
 */
final class OrphanPatience implements XAResourceOrphanFilter {
  private final String process = new Uid().getHexPid();
  private Set<XidImple> seenBefore = new HashSet<>();
  private Set<XidImple> seenNow = new HashSet<>();

  /** Begins a round. */
  void nextRound() {
    seenBefore = seenNow;
    seenNow = new HashSet<>();
  }

  /** Returns whether this round has put off a branch. */
  boolean isWaiting() {
    return !seenBefore.containsAll(seenNow);
  }

  @Override
  public Vote checkXid(Xid xid) {
    XidImple branch = new XidImple(xid);
    if (xid.getFormatId() != XATxConverter.FORMAT_ID
        || !process.equals(branch.getTransactionUid().getHexPid())) {
      return Vote.ABSTAIN;
    }
    seenNow.add(branch);
    return seenBefore.contains(branch) ? Vote.ABSTAIN : Vote.LEAVE_ALONE;
  }
}
