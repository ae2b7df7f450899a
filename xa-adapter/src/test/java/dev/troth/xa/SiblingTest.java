package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.accounts;
import static java.util.Map.entry;
import static javax.transaction.xa.XAException.XA_RBROLLBACK;
import static javax.transaction.xa.XAResource.TMFAIL;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static javax.transaction.xa.XAResource.XA_OK;
import static javax.transaction.xa.XAResource.XA_RDONLY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import javax.transaction.xa.XAException;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Branches with one global id, as a coordinator makes them when it does not join. */
class SiblingTest extends XaTestBase {
  private static final Xid SIBLING = new TestXid("x", "2");

  private XaSession sibling;

  @BeforeEach
  void writeOneKeyInBoth() throws XAException {
    write(X, "a");
    sibling = started(SIBLING, TMNOFLAGS);
    sibling.table(ACCOUNTS).put("a", sibling.table(ACCOUNTS).get("a") + 1);
  }

  @Test
  void theFirstPrepareActsForAllAndOnlyItsXidDecides() throws XAException {
    assertThat(resource.prepare(X)).isEqualTo(XA_OK);
    assertThatThrownBy(() -> sibling.table(ACCOUNTS).get("a")).hasMessageContaining("prepared");
    sibling.xaResource().end(SIBLING, TMSUCCESS);
    assertThat(resource.prepare(SIBLING)).isEqualTo(XA_RDONLY);
    crash();
    assertThat(inDoubt())
        .singleElement()
        .extracting(Xid::getBranchQualifier)
        .isEqualTo(X.getBranchQualifier());
    resource.commit(X, false);
    assertThat(accounts(store)).containsExactly(entry("a", 2L));
  }

  @Test
  void afterThePrepareASiblingsRollbackDecidesNothing() throws XAException {
    resource.prepare(X);
    sibling.xaResource().end(SIBLING, TMFAIL);
    resource.rollback(SIBLING);
    resource.commit(X, false);
    assertThat(accounts(store)).containsExactly(entry("a", 2L));
  }

  @Test
  void aResourceMustEndASiblingEvenAfterThePreparedOneWasRolledBack() throws XAException {
    resource.prepare(X);
    resource.rollback(X);

    assertCode(XAException.XAER_PROTO, () -> sibling.xaResource().start(Y, TMNOFLAGS));

    sibling.xaResource().end(SIBLING, TMSUCCESS);
    sibling.xaResource().start(Y, TMNOFLAGS);
  }

  @Test
  void aSiblingCannotCommitInOnePhaseWhatAnotherHasPrepared() throws XAException {
    sibling.xaResource().end(SIBLING, TMSUCCESS);
    resource.prepare(X);
    assertCode(XAException.XAER_PROTO, () -> resource.commit(SIBLING, true));
    assertThat(resource.prepare(SIBLING)).isEqualTo(XA_RDONLY);
  }

  @Test
  void beforeThePrepareRollingBackOneDoomsAll() throws XAException {
    resource.rollback(X);
    assertThatThrownBy(() -> sibling.table(ACCOUNTS).put("b", 1L))
        .hasMessageContaining("rolled back");
    assertCode(XA_RBROLLBACK, () -> started(new TestXid("x", "3"), TMNOFLAGS));
    assertCode(XA_RBROLLBACK, () -> resource.prepare(SIBLING));
    assertThat(accounts(store)).isEmpty();
  }

  @Test
  void aBranchThatStartsAfterThePrepareIsATransactionOfItsOwn() throws XAException {
    resource.prepare(X);
    Xid late = new TestXid("x", "3");
    writeAndPrepare(late, "b");
    resource.rollback(X);
    resource.commit(late, false);
    assertThat(accounts(store)).containsOnlyKeys("b");
  }
}
