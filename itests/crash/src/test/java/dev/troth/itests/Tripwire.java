package dev.troth.itests;

import static javax.transaction.xa.XAResource.XA_OK;

import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/** A resource that holds no data, and halts the JVM when its turn comes in one phase. */
final class Tripwire implements XAResource {
  static final int HALTED = 86;

  private final String fatalCall;

  Tripwire(String fatalCall) {
    this.fatalCall = fatalCall;
  }

  @Override
  public int prepare(Xid xid) {
    reach("prepare");
    return XA_OK;
  }

  @Override
  public void commit(Xid xid, boolean onePhase) {
    reach("commit");
  }

  private void reach(String call) {
    if (call.equals(fatalCall)) {
      Runtime.getRuntime().halt(HALTED);
    }
  }

  @Override
  public void start(Xid xid, int flags) {}

  @Override
  public void end(Xid xid, int flags) {}

  @Override
  public void rollback(Xid xid) {}

  @Override
  public void forget(Xid xid) {}

  @Override
  public Xid[] recover(int flags) {
    return new Xid[0];
  }

  @Override
  public boolean isSameRM(XAResource other) {
    return false;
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
