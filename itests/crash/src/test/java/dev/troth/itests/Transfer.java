package dev.troth.itests;

import static dev.troth.testing.Tables.ACCOUNTS;

import dev.troth.Store;
import dev.troth.Transaction;
import dev.troth.xa.Coordinator;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.XaSession;
import jakarta.transaction.UserTransaction;
import java.nio.file.Path;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import javax.sql.XAConnection;
import javax.sql.XADataSource;
import javax.transaction.xa.XAResource;
import org.postgresql.xa.PGXADataSource;

/** Moves 30 from the store to PostgreSQL through the bundled coordinator, and halts on the way. */
final class Transfer {
  private Transfer() {}

  interface Step {
    void run() throws Exception;
  }

  interface Enlister {
    void enlist(String name, XAResource resource) throws Exception;
  }

  /** Takes the store's directory, the coordinator's, the JDBC URL, a crash point and the order. */
  public static void main(String[] args) throws Exception {
    Store store = Store.open(Path.of(args[0]));
    Coordinator coordinator = coordinator(Path.of(args[1]), store, args[2]);
    XaSession session = coordinator.session(store);
    run(args, coordinator.userTransaction(), session, () -> {}, coordinator::enlist);
  }

  /** Does the transfer under any coordinator. */
  static void run(
      String[] args,
      UserTransaction transaction,
      XaSession session,
      Step enlistSession,
      Enlister enlister)
      throws Exception {
    CrashPoint point = CrashPoint.valueOf(args[3]);
    XAConnection database = dataSource(args[2]).getXAConnection();
    Step withdraw =
        () -> {
          enlistSession.run();
          try (Transaction nested = session.begin()) {
            nested.table(ACCOUNTS).put("payer", nested.table(ACCOUNTS).getForUpdate("payer") - 30);
            nested.commit();
          }
        };
    Step deposit =
        () -> {
          enlister.enlist("postgres", database.getXAResource());
          try (Statement statement = database.getConnection().createStatement()) {
            statement.executeUpdate("update payee set balance = balance + 30");
          }
        };
    List<Step> steps =
        new ArrayList<>(
            Boolean.parseBoolean(args[4])
                ? List.of(withdraw, deposit)
                : List.of(deposit, withdraw));
    steps.add(point.resourcesBefore, () -> enlister.enlist("tripwire", new Tripwire(point.call)));

    transaction.begin();
    for (Step step : steps) {
      step.run();
    }
    transaction.commit();
  }

  static Coordinator coordinator(Path directory, Store store, String url) {
    return Coordinator.builder(directory)
        .store(store)
        .database("postgres", dataSource(url))
        .resource("tripwire", () -> new RecoverySource.Link(new Tripwire("none"), () -> {}))
        .start();
  }

  static XADataSource dataSource(String url) {
    PGXADataSource dataSource = new PGXADataSource();
    dataSource.setUrl(url);
    return dataSource;
  }
}
