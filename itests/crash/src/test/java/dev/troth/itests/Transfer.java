package dev.troth.itests;

import static dev.troth.testing.Tables.ACCOUNTS;

import dev.troth.Store;
import dev.troth.Transaction;
import dev.troth.xa.Coordinator;
import dev.troth.xa.RecoverySource;
import java.nio.file.Path;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import javax.sql.XAConnection;
import javax.sql.XADataSource;
import org.postgresql.xa.PGXADataSource;

/** Moves 30 from the store to PostgreSQL through the bundled coordinator, and halts on the way. */
final class Transfer {
  private Transfer() {}

  private interface Step {
    void run() throws Exception;
  }

  /** Takes the store's directory, the coordinator's, the JDBC URL, a crash point and the order. */
  public static void main(String[] args) throws Exception {
    CrashPoint point = CrashPoint.valueOf(args[3]);
    Store store = Store.open(Path.of(args[0]));
    Coordinator coordinator = coordinator(Path.of(args[1]), store, args[2]);
    XAConnection database = dataSource(args[2]).getXAConnection();

    Step withdraw =
        () -> {
          try (Transaction nested = coordinator.session(store).begin()) {
            nested.table(ACCOUNTS).put("payer", nested.table(ACCOUNTS).getForUpdate("payer") - 30);
            nested.commit();
          }
        };
    Step deposit =
        () -> {
          coordinator.enlist("postgres", database.getXAResource());
          try (Statement statement = database.getConnection().createStatement()) {
            statement.executeUpdate("update payee set balance = balance + 30");
          }
        };
    List<Step> steps =
        new ArrayList<>(
            Boolean.parseBoolean(args[4])
                ? List.of(withdraw, deposit)
                : List.of(deposit, withdraw));
    steps.add(
        point.resourcesBefore, () -> coordinator.enlist("tripwire", new Tripwire(point.call)));

    coordinator.userTransaction().begin();
    for (Step step : steps) {
      step.run();
    }
    coordinator.userTransaction().commit();
  }

  static Coordinator coordinator(Path directory, Store store, String url) {
    return Coordinator.builder(directory)
        .store(store)
        .database("postgres", dataSource(url))
        .resource("tripwire", () -> new RecoverySource.Link(new Tripwire("none"), () -> {}))
        .start();
  }

  private static XADataSource dataSource(String url) {
    PGXADataSource dataSource = new PGXADataSource();
    dataSource.setUrl(url);
    return dataSource;
  }
}
