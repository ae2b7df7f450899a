package dev.troth.examples;

import dev.troth.Codec;
import dev.troth.Store;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.xa.Coordinator;
import dev.troth.xa.XaSession;
import java.nio.file.Path;

/** Adds to a balance in a JTA transaction. The argument is a directory to keep it in. */
public final class QuickStart {
  private QuickStart() {}

  public static void main(String[] args) throws Exception {
    Path home = Path.of(args[0]);
    var accounts = TableSpec.tree("accounts", Codec.STRING, Codec.LONG);

    try (Store store = Store.open(home.resolve("store"));
        Coordinator coordinator = Coordinator.start(home.resolve("coordinator"), store);
        XaSession session = coordinator.session(store)) {
      Table<String, Long> balances = session.table(accounts);
      coordinator.userTransaction().begin();
      Long rent = balances.getForUpdate("rent");
      balances.put("rent", rent == null ? 100 : rent + 100);
      // A database or broker that is enlisted here commits or rolls back with it.
      coordinator.userTransaction().commit();
      System.out.println("rent = " + balances.get("rent"));
    }
  }
}
