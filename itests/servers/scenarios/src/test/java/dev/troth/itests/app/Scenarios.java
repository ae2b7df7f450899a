package dev.troth.itests.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.DeadlockException;
import dev.troth.InvalidStateException;
import dev.troth.LockTimeoutException;
import dev.troth.Range;
import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.TrothException;
import dev.troth.Workspace;
import dev.troth.itests.database.TrappedDataSource;
import dev.troth.ra.TrothConnection;
import dev.troth.ra.TrothConnectionFactory;
import jakarta.annotation.Resource;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.transaction.RollbackException;
import jakarta.transaction.UserTransaction;
import java.lang.ref.WeakReference;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import javax.naming.InitialContext;
import javax.naming.NamingException;
import javax.sql.DataSource;

/**
 * What runs inside the server. Most methods write the key that they are given, and the test then
 * reads what was committed. The resources are bound in the web.xml that the test writes.
 */
@ApplicationScoped
public class Scenarios {
  private static final TableSpec<String, Long> KEYS =
      TableSpec.tree("keys", Codec.STRING, Codec.LONG);
  private static final TableSpec<String, byte[]> BLOBS =
      TableSpec.tree("blobs", Codec.STRING, Codec.BYTES);

  @Inject private Transactions transactions;
  @Resource private UserTransaction user;

  @Resource(name = "troth")
  private TrothConnectionFactory troth;

  @Resource(name = "unshared", shareable = false)
  private TrothConnectionFactory unshared;

  /** The same store, with a short timeout of the adapter's own. */
  @Resource(name = "twin")
  private TrothConnectionFactory twin;

  /** Another store, with a log of tiny segments. */
  @Resource(name = "other")
  private TrothConnectionFactory other;

  // By name alone, WildFly would inject its default data source.
  @Resource(lookup = "java:comp/env/first")
  private DataSource first;

  @Resource(lookup = "java:comp/env/second")
  private DataSource second;

  /** Lists the committed records whose keys begin so. */
  public String committed(String prefix) {
    return list(troth, prefix);
  }

  public String committedInOther(String prefix) {
    return list(other, prefix);
  }

  public void storeAlone(String key) throws Exception {
    transactions.required(() -> put(troth, key));
  }

  public void withDatabase(String key) throws Exception {
    transactions.required(
        () -> {
          put(troth, key);
          insert(first, key);
        });
  }

  public void withDatabaseUndone(String key) {
    undo(() -> withDatabase(key));
  }

  public void readBetweenDatabases(String key) throws Exception {
    transactions.required(
        () -> {
          insert(first, key + "1");
          assertThat(get(troth, key)).isNull();
          insert(second, key + "2");
        });
  }

  public void requiresNew(String key) {
    undo(
        () -> {
          put(troth, key + "-before");
          transactions.requiresNew(() -> put(troth, key + "-inner"));
          put(troth, key + "-after");
          assertThat(get(troth, key + "-before")).isEqualTo(1);
        });
  }

  public void twoHandles(String key) throws Exception {
    bothIncrement(troth, troth, key);
  }

  public void twoUnshareableHandles(String key) throws Exception {
    bothIncrement(unshared, unshared, key);
  }

  public void twoFactories(String key) throws Exception {
    bothIncrement(troth, twin, key);
  }

  /** Does the same in a transaction that commits, one with the database, and one that is undone. */
  private void bothIncrement(TrothConnectionFactory left, TrothConnectionFactory right, String key)
      throws Exception {
    Transactions.Work work =
        () -> {
          try (TrothConnection one = left.getConnection();
              TrothConnection two = right.getConnection()) {
            add(one, key, 1);
            add(two, key, 1);
            add(one, key, 1);
          }
        };
    transactions.required(work);
    transactions.required(
        () -> {
          work.run();
          insert(first, key);
        });
    undo(work);
  }

  public void twoStores(String key) throws Exception {
    transactions.required(
        () -> {
          put(troth, key);
          put(other, key);
        });
  }

  public void nestedRollback(String key) throws Exception {
    transactions.required(
        () -> {
          insert(first, key);
          try (TrothConnection connection = troth.getConnection()) {
            try (dev.troth.Transaction failed = connection.begin()) {
              failed.table(KEYS).put(key + "-failed", 1L);
            }
            try (dev.troth.Transaction kept = connection.begin()) {
              kept.table(KEYS).put(key + "-kept", 1L);
              kept.commit();
            }
          }
        });
  }

  /** The holder is a suspended transaction of this thread, so only a timeout can end the wait. */
  public String timeoutInLockWait(String key) throws Exception {
    AtomicReference<Throwable> ending = new AtomicReference<>();
    user.begin();
    put(troth, key + "-held");
    transactions.notSupported(() -> ending.set(waitAndTimeOut(key)));
    user.commit();
    return ending.get().getMessage();
  }

  private Throwable waitAndTimeOut(String key) throws Exception {
    Throwable ending;
    user.setTransactionTimeout(2);
    user.begin();
    user.setTransactionTimeout(0);
    try (TrothConnection connection = twin.getConnection()) {
      Table<String, Long> table = connection.table(KEYS);
      table.put(key + "-early", 1L);
      ending = catchThrowable(() -> table.put(key + "-held", 2L));
      assertThat(ending)
          .isInstanceOf(TrothException.class)
          .isNotInstanceOf(LockTimeoutException.class);
      assertThatThrownBy(() -> table.put(key + "-late", 1L)).isInstanceOf(TrothException.class);
    }
    try (TrothConnection fresh = unshared.getConnection()) {
      assertThatThrownBy(() -> fresh.run(local -> local.table(KEYS).put(key + "-escaped", 1L)))
          .isInstanceOf(InvalidStateException.class);
    } catch (InvalidStateException noConnection) {
      // The server may also refuse to give one to a transaction that has timed out.
    }
    assertThatThrownBy(user::commit).isInstanceOf(RollbackException.class);
    return ending;
  }

  public void noTransaction(String key) throws Exception {
    try (TrothConnection connection = troth.getConnection()) {
      assertThatThrownBy(() -> connection.table(KEYS).put(key + "-refused", 1L))
          .hasMessageContaining("needs a transaction");
      connection.run(tx -> tx.table(KEYS).put(key + "-local", 1L));
      assertThat(connection.table(KEYS).get(key + "-local")).isEqualTo(1);
    }
    transactions.required(
        () -> {
          try (TrothConnection connection = troth.getConnection()) {
            assertThatThrownBy(() -> connection.run(tx -> tx.table(KEYS).put(key + "-escaped", 1L)))
                .hasMessageContaining("inside the server's");
          }
        });
  }

  /** Servers differ in whether these writes are possible, but none may outlive the rollback. */
  public void handleAcrossTransactions(String key) throws Exception {
    try (TrothConnection connection = troth.getConnection()) {
      Table<String, Long> table = connection.table(KEYS);
      user.begin();
      assertThat(catchThrowable(() -> table.put(key + "-inside", 1L)))
          .satisfiesAnyOf(
              failure -> assertThat(failure).isNull(),
              failure -> assertThat(failure).isInstanceOf(InvalidStateException.class));
      user.rollback();
      assertThatThrownBy(() -> table.put(key + "-after", 1L))
          .isInstanceOf(InvalidStateException.class);
    }
  }

  /** Takes a row's key, the payer and the payee. Returns false if it was a deadlock's victim. */
  public boolean transfer(String arguments) throws Exception {
    String[] words = arguments.split(" ", -1);
    try {
      transactions.required(
          () -> {
            try (TrothConnection connection = troth.getConnection()) {
              add(connection, words[1], -5);
              add(connection, words[2], 5);
            }
            insert(first, words[0]);
          });
      return true;
    } catch (DeadlockException e) {
      return false;
    }
  }

  /** Its prepare record does not fit into the log's present segment. */
  public void largeWriteToOther(String key) throws Exception {
    user.begin();
    put(troth, key);
    try (TrothConnection connection = other.getConnection()) {
      connection.table(KEYS).put(key, 1L);
      connection.table(BLOBS).put(key, new byte[1 << 20]);
    }
    assertThatThrownBy(user::commit).isNotInstanceOf(RuntimeException.class);
  }

  /** Takes a key, and a trap of {@link TrappedDataSource}. */
  public void trapped(String arguments) throws Exception {
    trapped(troth, arguments);
  }

  public void trappedInOther(String arguments) throws Exception {
    trapped(other, arguments);
  }

  private void trapped(TrothConnectionFactory factory, String arguments) throws Exception {
    String[] words = arguments.split(" ", 2);
    transactions.required(
        () -> {
          insert(first, words[0] + "1");
          put(factory, words[0]);
          insert(second, words[0] + "2");
          System.setProperty(TrappedDataSource.TRAP, words[1]);
        });
  }

  @SuppressWarnings("BanJNDI") // Injecting a bad factory would fail every scenario.
  public void lookUp(String name) throws NamingException {
    InitialContext.doLookup(name);
  }

  /** Sends one message that is rolled back and one that commits, and returns what arrives. */
  public String withMessages(String key) throws Exception {
    return Messages.sendWith(transactions, key, sent -> put(troth, sent));
  }

  /** Returns whether the adapter's class loader of the last call, if any, has been collected. */
  public boolean earlierAdapterIsCollected(String unused) {
    Object earlier =
        System.getProperties()
            .putIfAbsent("troth.itests.loader", new WeakReference<>(Store.class.getClassLoader()));
    System.gc();
    return earlier instanceof WeakReference<?> loader && loader.get() == null;
  }

  private void undo(Transactions.Work work) {
    assertThatThrownBy(
            () ->
                transactions.required(
                    () -> {
                      work.run();
                      throw new Transactions.Undo();
                    }))
        .isInstanceOf(Transactions.Undo.class);
  }

  private static void add(Workspace workspace, String key, long amount) {
    Table<String, Long> table = workspace.table(KEYS);
    table.put(key, Objects.requireNonNullElse(table.getForUpdate(key), 0L) + amount);
  }

  private static void put(TrothConnectionFactory factory, String key) {
    try (TrothConnection connection = factory.getConnection()) {
      connection.table(KEYS).put(key, 1L);
    }
  }

  private static Long get(TrothConnectionFactory factory, String key) {
    try (TrothConnection connection = factory.getConnection()) {
      return connection.table(KEYS).get(key);
    }
  }

  /** Locks what it reads, so it also shows that nothing there is in doubt. */
  private static String list(TrothConnectionFactory factory, String prefix) {
    Map<String, Long> records = new TreeMap<>();
    try (TrothConnection connection = factory.getConnection();
        Cursor<String, Long> cursor = connection.table(KEYS).scan(Range.prefix(prefix))) {
      while (cursor.next()) {
        records.put(cursor.key(), cursor.value());
      }
    }
    return records.toString();
  }

  private static void insert(DataSource database, String key) throws SQLException {
    try (Connection connection = database.getConnection();
        PreparedStatement insert = connection.prepareStatement("insert into keys values (?)")) {
      insert.setString(1, key);
      insert.executeUpdate();
    }
  }
}
