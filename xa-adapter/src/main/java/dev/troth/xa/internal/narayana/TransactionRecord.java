package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.arjuna.coordinator.ActionStatus;
import com.arjuna.ats.arjuna.coordinator.RecordType;
import com.arjuna.ats.arjuna.coordinator.TwoPhaseOutcome;
import com.arjuna.ats.arjuna.state.InputObjectState;
import com.arjuna.ats.arjuna.state.OutputObjectState;
import com.arjuna.ats.jta.xa.RecoverableXAConnection;
import com.arjuna.ats.jta.xa.XidImple;
import dev.troth.StoreDamagedException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's record in the log, in the layout of Narayana's {@code BasicAction.save_state}.
 * Narayana can read it only while running its own recovery. Immutable.
 *
 * <p>It lists the branches that have not acknowledged the commit, and then those with a heuristic
 * outcome. A transaction that was rolled back has a record only for the latter.
 */
final class TransactionRecord {
  private final Header header;
  private final List<Branch> branches;

  /** Heuristic outcomes of resources that cannot prepare, which are counted but not listed. */
  private final int unlisted;

  private final int status;
  private final int actionType;
  private final int heuristic;

  /** A branch, with the name of its resource manager if that is known. */
  record Branch(XidImple xid, @Nullable String name, boolean heuristic, Details details) {
    Branch named(String source) {
      return new Branch(xid, source, heuristic, details);
    }

    Branch withHeuristicOutcome() {
      return new Branch(xid, name, true, details);
    }
  }

  /** What recovery does not need, and writes back unchanged. */
  @SuppressWarnings("ArrayRecordComponent")
  record Details(
      boolean commitTried,
      @Nullable String product,
      @Nullable String version,
      byte[] uid,
      @Nullable String type) {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Header(
      String marker, byte[] uid, byte[] process, long createdAt, boolean pastFirstBranch) {}

  private TransactionRecord(
      Header header,
      List<Branch> branches,
      int unlisted,
      int status,
      int actionType,
      int heuristic) {
    this.header = header;
    this.branches = branches;
    this.unlisted = unlisted;
    this.status = status;
    this.actionType = actionType;
    this.heuristic = heuristic;
  }

  static TransactionRecord read(Uid uid, byte[] bytes) {
    InputObjectState in = new InputObjectState(uid, "", bytes);
    try {
      Header header =
          new Header(
              in.unpackString(),
              in.unpackBytes(),
              in.unpackBytes(),
              in.unpackLong(),
              in.unpackBoolean());
      List<Branch> branches = new ArrayList<>();
      readBranches(in, false, branches);
      int heuristics = in.unpackInt();
      int unlisted = heuristics == 0 ? 0 : heuristics - readBranches(in, true, branches);
      return new TransactionRecord(
          header, branches, unlisted, in.unpackInt(), in.unpackInt(), in.unpackInt());
    } catch (IOException | RuntimeException e) {
      throw new StoreDamagedException(
          "The coordinator's record of the transaction " + uid + " cannot be read: " + e);
    }
  }

  private static int readBranches(InputObjectState in, boolean heuristic, List<Branch> into)
      throws IOException {
    int count = 0;
    for (int type = in.unpackInt(); type != RecordType.NONE_RECORD; type = in.unpackInt()) {
      in.unpackInt(); // The kind of heuristic outcome.
      boolean commitTried = in.unpackBoolean();
      XidImple xid = new XidImple();
      if (type != RecordType.JTA_RECORD
          || !in.unpackBoolean()
          || !xid.unpackFrom(in)
          || in.unpackInt() != RecoverableXAConnection.OBJECT_RECOVERY) {
        throw new IOException("It has an entry that is not an XA branch");
      }
      String product = in.unpackString();
      String version = in.unpackString();
      String name = in.unpackString();
      if (in.unpackBoolean()) { // A serialized resource, which is never trusted.
        in.unpackString();
        in.unpackBytes();
      }
      Details details =
          new Details(commitTried, product, version, in.unpackBytes(), in.unpackString());
      into.add(new Branch(xid, name, heuristic, details));
      count++;
    }
    return count;
  }

  byte[] toBytes() {
    OutputObjectState out = new OutputObjectState();
    try {
      out.packString(header.marker);
      out.packBytes(header.uid);
      out.packBytes(header.process);
      out.packLong(header.createdAt);
      out.packBoolean(header.pastFirstBranch);
      writeBranches(out, false);
      int heuristics = unlisted + (int) branches.stream().filter(Branch::heuristic).count();
      out.packInt(heuristics);
      if (heuristics > 0) {
        writeBranches(out, true);
      }
      out.packInt(status);
      out.packInt(actionType);
      out.packInt(heuristics > 0 ? TwoPhaseOutcome.HEURISTIC_MIXED : TwoPhaseOutcome.PREPARE_OK);
      return out.buffer();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void writeBranches(OutputObjectState out, boolean heuristic) throws IOException {
    for (Branch branch : branches) {
      if (branch.heuristic == heuristic) {
        out.packInt(RecordType.JTA_RECORD);
        out.packInt(heuristic ? TwoPhaseOutcome.HEURISTIC_HAZARD : TwoPhaseOutcome.FINISH_OK);
        out.packBoolean(branch.details.commitTried);
        XidImple.pack(out, branch.xid);
        out.packInt(RecoverableXAConnection.OBJECT_RECOVERY);
        out.packString(branch.details.product);
        out.packString(branch.details.version);
        out.packString(branch.name);
        out.packBoolean(false);
        out.packBytes(branch.details.uid);
        out.packString(branch.details.type);
      }
    }
    out.packInt(RecordType.NONE_RECORD);
  }

  /**
   * Returns whether its branches are to commit. Release 1.0.0 let Narayana roll back the rest when
   * the first branch seemed rolled back, and such a record still has the status of a commit.
   */
  boolean isDecisionToCommit() {
    boolean restRolledBack =
        heuristic == TwoPhaseOutcome.HEURISTIC_ROLLBACK
            && branches.stream().allMatch(Branch::heuristic);
    return (status == ActionStatus.COMMITTING || status == ActionStatus.COMMITTED)
        && !restRolledBack;
  }

  List<Branch> branches() {
    return List.copyOf(branches);
  }

  /** Returns a record with one branch changed, or without it if {@code change} gives null. */
  TransactionRecord with(XidImple xid, Function<Branch, @Nullable Branch> change) {
    List<Branch> changed = new ArrayList<>();
    for (Branch branch : branches) {
      Branch next = branch.xid.equals(xid) ? change.apply(branch) : branch;
      if (next != null) {
        changed.add(next);
      }
    }
    return new TransactionRecord(header, changed, unlisted, status, actionType, heuristic);
  }

  /** Returns whether nothing is left to carry out or to report. */
  boolean isEmpty() {
    return branches.isEmpty() && unlisted == 0;
  }
}
