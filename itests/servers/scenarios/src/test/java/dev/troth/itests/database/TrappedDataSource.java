package dev.troth.itests.database;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import javax.sql.XAConnection;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.postgresql.xa.PGXADataSource;

/**
 * PostgreSQL, with the crash points. Servers differ in the order in which they call resources, so a
 * test enlists the store between two of these: the first commit then comes before the store's, and
 * the second prepare after it.
 */
public class TrappedDataSource extends PGXADataSource {
  /** Begins a trap that lets one prepare pass. */
  private static final String NEXT = "after a prepare: ";

  /** The system property that says what to do, since the application cannot see this class. */
  public static final String TRAP = "troth.itests.trap";

  public static final String HALT_AT_COMMIT = "halt at commit";
  public static final String HALT_AFTER_PREPARE = NEXT + "halt after this prepare";
  public static final String VOTE_NO = NEXT + "vote no";
  public static final String PAUSE_AT_COMMIT = "pause at commit while this file exists: ";

  private static final long serialVersionUID = 1L;

  private interface Around {
    Object call(String method, Object[] arguments, Callable<Object> real) throws Exception;
  }

  @Override
  public XAConnection getXAConnection(String user, String password) throws SQLException {
    XAConnection connection = super.getXAConnection(user, password);
    XAResource plain = connection.getXAResource();
    XAResource trapped =
        wrap(
            XAResource.class,
            plain,
            (method, arguments, real) ->
                switch (method) {
                  case "prepare" -> prepare(plain, (Xid) arguments[0]);
                  case "commit" -> commit(real);
                  default -> real.call();
                });
    return wrap(
        XAConnection.class,
        connection,
        (method, arguments, real) -> method.equals("getXAResource") ? trapped : real.call());
  }

  private static int prepare(XAResource resource, Xid xid) throws XAException {
    String trap = System.getProperty(TRAP, "");
    if (VOTE_NO.equals(NEXT + trap)) {
      System.clearProperty(TRAP);
      resource.rollback(xid);
      throw new XAException(XAException.XA_RBINTEGRITY);
    }
    int vote = resource.prepare(xid);
    if (HALT_AFTER_PREPARE.equals(NEXT + trap)) {
      Runtime.getRuntime().halt(86);
    }
    if (trap.startsWith(NEXT)) {
      System.setProperty(TRAP, trap.substring(NEXT.length()));
    }
    return vote;
  }

  private static Object commit(Callable<Object> real) throws Exception {
    String trap = System.getProperty(TRAP, "");
    if (trap.equals(HALT_AT_COMMIT)) {
      Runtime.getRuntime().halt(86);
    }
    if (trap.startsWith(PAUSE_AT_COMMIT)) {
      System.clearProperty(TRAP);
      Path file = Files.createFile(Path.of(trap.substring(PAUSE_AT_COMMIT.length())));
      while (Files.exists(file)) {
        Thread.sleep(50);
      }
    }
    return real.call();
  }

  private static <T> T wrap(Class<T> type, T target, Around around) {
    return type.cast(
        Proxy.newProxyInstance(
            TrappedDataSource.class.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("equals") || method.getName().equals("isSameRM")) {
                return proxy == arguments[0];
              }
              try {
                return around.call(
                    method.getName(), arguments, () -> method.invoke(target, arguments));
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }
}
