package dev.troth.xa;

import static java.nio.charset.StandardCharsets.UTF_8;

import javax.transaction.xa.Xid;

/** A coordinator's own Xid, whose equality a resource manager must not rely on. */
final class TestXid implements Xid {
  private final int format;
  private final byte[] global;
  private final byte[] qualifier;

  TestXid(int format, byte[] global, byte[] qualifier) {
    this.format = format;
    this.global = global;
    this.qualifier = qualifier;
  }

  TestXid(String global, String qualifier) {
    this(7, global.getBytes(UTF_8), qualifier.getBytes(UTF_8));
  }

  @Override
  public int getFormatId() {
    return format;
  }

  @Override
  public byte[] getGlobalTransactionId() {
    return global;
  }

  @Override
  public byte[] getBranchQualifier() {
    return qualifier;
  }

  @Override
  public boolean equals(Object other) {
    throw new AssertionError("A foreign Xid's equals was called");
  }

  @Override
  public int hashCode() {
    throw new AssertionError("A foreign Xid's hashCode was called");
  }
}
