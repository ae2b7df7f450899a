package dev.troth.xa;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/** Another resource manager, which keeps only its branches and can be told how to answer. */
final class MockManager implements RecoverySource {
  /** Runs before a call takes effect, and may throw instead of it. */
  interface Step {
    void run() throws Throwable;
  }

  final AtomicInteger commits = new AtomicInteger();
  final AtomicInteger rollbacks = new AtomicInteger();

  /** Whether each branch is prepared. A change is one step, so a full heap cannot split it. */
  private final Map<Key, Boolean> branches = new LinkedHashMap<>();

  private final Map<String, Queue<Step>> steps = new ConcurrentHashMap<>();
  private final Map<String, AtomicInteger> calls = new ConcurrentHashMap<>();

  /** Whether isSameRM compares resource managers. PostgreSQL's compares only connections. */
  volatile boolean knowsItsOwn = true;

  /** Like a real driver's, its Xids are equal to none of the coordinator's. */
  private record Key(int format, List<Byte> global, List<Byte> qualifier) implements Xid {
    static Key of(Xid xid) {
      return new Key(
          xid.getFormatId(), boxed(xid.getGlobalTransactionId()), boxed(xid.getBranchQualifier()));
    }

    private static List<Byte> boxed(byte[] bytes) {
      Byte[] boxed = new Byte[bytes.length];
      Arrays.setAll(boxed, i -> bytes[i]);
      return List.of(boxed);
    }

    private static byte[] bytes(List<Byte> boxed) {
      byte[] bytes = new byte[boxed.size()];
      for (int i = 0; i < bytes.length; i++) {
        bytes[i] = boxed.get(i);
      }
      return bytes;
    }

    @Override
    public int getFormatId() {
      return format;
    }

    @Override
    public byte[] getGlobalTransactionId() {
      return bytes(global);
    }

    @Override
    public byte[] getBranchQualifier() {
      return bytes(qualifier);
    }
  }

  /** Gives the next call of that name a step. Later steps go to later calls. */
  MockManager before(String call, Step step) {
    steps.computeIfAbsent(call, unused -> new ConcurrentLinkedQueue<>()).add(step);
    return this;
  }

  MockManager fail(String call, Throwable failure) {
    return before(
        call,
        () -> {
          throw failure;
        });
  }

  MockManager fail(String call, int code) {
    return fail(call, new XAException(code));
  }

  int calls(String call) {
    return calls.computeIfAbsent(call, unused -> new AtomicInteger()).get();
  }

  int inDoubt() {
    return prepared().length;
  }

  synchronized int active() {
    return branches.size() - inDoubt();
  }

  private synchronized Xid[] prepared() {
    return branches.keySet().stream().filter(branches::get).toArray(Xid[]::new);
  }

  private synchronized void note(Xid xid, boolean prepared) {
    branches.put(Key.of(xid), prepared);
  }

  /** Ends the prepared branches as if their commit had arrived, or an operator had rolled back. */
  synchronized void endAll(boolean commit) {
    (commit ? commits : rollbacks).addAndGet(inDoubt());
    branches.values().removeIf(prepared -> prepared);
  }

  @Override
  public Link connect() throws XAException {
    step("connect");
    return new Link(new Connection(), () -> step("close"));
  }

  XAResource resource() {
    return new Connection();
  }

  private void step(String call) throws XAException {
    calls.computeIfAbsent(call, unused -> new AtomicInteger()).incrementAndGet();
    Queue<Step> queue = steps.get(call);
    Step step = queue == null ? null : queue.poll();
    try {
      if (step != null) {
        step.run();
      }
    } catch (XAException | RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  private synchronized void end(Xid xid, AtomicInteger outcome) throws XAException {
    if (branches.remove(Key.of(xid)) == null) {
      throw new XAException(XAException.XAER_NOTA);
    }
    outcome.incrementAndGet();
  }

  class Connection implements XAResource {
    private MockManager manager() {
      return MockManager.this;
    }

    @Override
    public void start(Xid xid, int flags) throws XAException {
      step("start");
      note(xid, false);
    }

    @Override
    public void end(Xid xid, int flags) throws XAException {
      step("end");
    }

    @Override
    public int prepare(Xid xid) throws XAException {
      step("prepare");
      note(xid, true);
      return XA_OK;
    }

    @Override
    public void commit(Xid xid, boolean onePhase) throws XAException {
      step("commit");
      manager().end(xid, commits);
    }

    @Override
    public void rollback(Xid xid) throws XAException {
      step("rollback");
      manager().end(xid, rollbacks);
    }

    @Override
    public void forget(Xid xid) throws XAException {
      step("forget");
    }

    @Override
    public Xid[] recover(int flags) throws XAException {
      if ((flags & TMSTARTRSCAN) == 0) {
        return new Xid[0];
      }
      step("recover");
      return prepared();
    }

    @Override
    public boolean isSameRM(XAResource other) {
      return knowsItsOwn && other instanceof Connection that && that.manager().equals(manager());
    }

    @Override
    public int getTransactionTimeout() {
      return 0;
    }

    @Override
    public boolean setTransactionTimeout(int seconds) {
      return false;
    }
  }
}
