package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static javax.transaction.xa.XAResource.TMNOFLAGS;
import static javax.transaction.xa.XAResource.TMSTARTRSCAN;
import static javax.transaction.xa.XAResource.TMSUCCESS;
import static javax.transaction.xa.XAResource.XA_OK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.testing.StoreFixture;
import java.time.Duration;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A store with one session, and the steps that XA tests are made of. */
abstract class XaTestBase {
  static final Xid X = new TestXid("x", "1");
  static final Xid Y = new TestXid("y", "1");

  @RegisterExtension
  final StoreFixture fixture =
      new StoreFixture(StoreOptions.builder().lockTimeout(Duration.ofDays(1)));

  Store store;
  XaSession session;
  XAResource resource;
  Table<String, Long> table;

  @BeforeEach
  void connect() {
    store = fixture.store();
    session = newSession();
    resource = session.xaResource();
    table = session.table(ACCOUNTS);
  }

  void crash() {
    fixture.kill();
    connect();
  }

  XaSession newSession() {
    return XaStore.of(store).session();
  }

  XaSession started(Xid xid, int flags) throws XAException {
    XaSession other = newSession();
    other.xaResource().start(xid, flags);
    return other;
  }

  /** Leaves a branch that has written one key and ended. */
  void write(Xid xid, String key) throws XAException {
    resource.start(xid, TMNOFLAGS);
    table.put(key, 1L);
    resource.end(xid, TMSUCCESS);
  }

  void writeAndPrepare(Xid xid, String key) throws XAException {
    write(xid, key);
    assertThat(resource.prepare(xid)).isEqualTo(XA_OK);
  }

  Xid[] inDoubt() throws XAException {
    return resource.recover(TMSTARTRSCAN);
  }

  static AbstractThrowableAssert<?, ? extends Throwable> assertCode(
      int code, ThrowingCallable call) {
    return assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            XAException.class,
            e -> {
              assertThat(e.errorCode).as(e.getMessage()).isEqualTo(code);
              assertThat(e.getMessage()).isNotBlank();
            });
  }
}
