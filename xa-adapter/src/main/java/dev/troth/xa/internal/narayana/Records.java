package dev.troth.xa.internal.narayana;

import com.arjuna.ats.arjuna.common.Uid;
import com.arjuna.ats.jta.xa.XATxConverter;
import com.arjuna.ats.jta.xa.XidImple;
import dev.troth.Durability;
import dev.troth.InvalidStateException;
import dev.troth.xa.internal.narayana.TransactionRecord.Branch;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import javax.transaction.xa.Xid;
import org.jspecify.annotations.Nullable;

/** The log by transaction and branch, as recovery reads and changes it. Thread-safe. */
final class Records {
  /** Narayana's type for a JTA transaction, and the space that separates it from the uid. */
  private static final String PREFIX =
      "/StateManager/BasicAction/TwoPhaseCoordinator/AtomicAction ";

  private static final String ID_PREFIX = "xid:" + XATxConverter.FORMAT_ID + ":";
  private static final HexFormat HEX = HexFormat.of();

  private final Decisions decisions;
  private final byte[] node;

  Records(Decisions decisions) {
    this.decisions = decisions;
    this.node = decisions.nodeName().getBytes(StandardCharsets.UTF_8);
  }

  static String key(Uid uid) {
    return PREFIX + uid.stringForm();
  }

  List<Uid> transactions() {
    return decisions.keys(PREFIX).stream()
        .map(key -> checked(new Uid(key.substring(PREFIX.length()))))
        .toList();
  }

  @Nullable TransactionRecord read(Uid uid) {
    byte[] bytes = decisions.get(key(uid));
    return bytes == null ? null : TransactionRecord.read(uid, bytes);
  }

  boolean contains(Uid uid) {
    return decisions.get(key(uid)) != null;
  }

  /**
   * Returns whether a decision to commit left the list with a branch unacknowledged. Ask after
   * {@link #read}.
   */
  boolean wasDiscarded(Uid uid) {
    return decisions.wasDiscarded(key(uid));
  }

  /** Takes a record off the list. A decision to commit stays known, for branches that turn up. */
  void discard(Uid uid, TransactionRecord record) {
    if (record.isDecisionToCommit()) {
      decisions.discard(key(uid));
    } else {
      decisions.remove(key(uid));
    }
  }

  /** Notes that a branch acknowledged its commit. The record goes with its last branch. */
  void noteCommitted(Uid uid, XidImple xid) {
    change(uid, xid, Durability.SOFT, branch -> null);
  }

  /** Makes a decision stay known after its record has gone. */
  void keepKnown(Uid uid) {
    decisions.keepCopy(key(uid));
  }

  /** Notes that a branch is no longer listed, which does not undo a heuristic outcome. */
  void noteGone(Uid uid, XidImple xid) {
    change(uid, xid, Durability.SOFT, branch -> branch.heuristic() ? branch : null);
  }

  void noteName(Uid uid, XidImple xid, String name) {
    change(uid, xid, Durability.SOFT, branch -> branch.named(name));
  }

  /** Is forced, because the resource manager may keep no trace of the outcome. */
  void noteHeuristic(Uid uid, XidImple xid) {
    change(uid, xid, Durability.FORCED, Branch::withHeuristicOutcome);
  }

  private void change(
      Uid uid, XidImple xid, Durability durability, Function<Branch, @Nullable Branch> change) {
    decisions.update(
        key(uid),
        durability,
        bytes -> {
          TransactionRecord changed = TransactionRecord.read(uid, bytes).with(xid, change);
          return changed.isEmpty() ? null : changed.toBytes();
        });
  }

  /** Returns the transaction of a branch that this coordinator started, or else null. */
  @Nullable Uid transactionOf(Xid xid) {
    return xid.getFormatId() == XATxConverter.FORMAT_ID
        ? transactionOf(xid.getGlobalTransactionId())
        : null;
  }

  /** Reads what {@link #id} wrote, and returns null for anything else. */
  @Nullable Uid transactionOf(String id) {
    try {
      return id.startsWith(ID_PREFIX)
          ? transactionOf(HEX.parseHex(id.substring(ID_PREFIX.length())))
          : null;
    } catch (IllegalArgumentException notHex) {
      return null;
    }
  }

  /** A global transaction id is the uid and then the node's name. */
  private @Nullable Uid transactionOf(byte[] global) {
    return global.length > Uid.UID_SIZE
            && Arrays.equals(global, Uid.UID_SIZE, global.length, node, 0, node.length)
        ? checked(new Uid(global))
        : null;
  }

  /** Returns what the ids of a transaction's branches in a store begin with. */
  String id(Uid uid) {
    return ID_PREFIX + HEX.formatHex(uid.getBytes()) + HEX.formatHex(node);
  }

  /** Narayana answers an Error with an invalid uid, under which no decision would be found. */
  private static Uid checked(Uid uid) {
    if (!uid.valid()) {
      throw new InvalidStateException("Narayana could not read the uid of a transaction");
    }
    return uid;
  }
}
