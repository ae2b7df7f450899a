package dev.troth.benchmarks;

import java.util.concurrent.ThreadLocalRandom;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/** What a coordinator does to one XA resource, without a log of its own. */
final class Xids {
  private Xids() {}

  /** Has a foreign type, and the sizes of Narayana's. */
  private static final class Foreign implements Xid {
    private final byte[] global = new byte[34];

    Foreign() {
      ThreadLocalRandom.current().nextBytes(global);
    }

    @Override
    public int getFormatId() {
      return 1;
    }

    @Override
    public byte[] getGlobalTransactionId() {
      return global;
    }

    @Override
    public byte[] getBranchQualifier() {
      return new byte[36];
    }
  }

  static Xid next() {
    return new Foreign();
  }

  static Xid start(XAResource resource) throws XAException {
    Xid xid = next();
    resource.start(xid, XAResource.TMNOFLAGS);
    return xid;
  }

  static void complete(XAResource resource, Xid xid) throws XAException {
    resource.end(xid, XAResource.TMSUCCESS);
    if (resource.prepare(xid) != XAResource.XA_OK) {
      throw new AssertionError("A branch that wrote has voted read-only");
    }
    resource.commit(xid, false);
  }
}
