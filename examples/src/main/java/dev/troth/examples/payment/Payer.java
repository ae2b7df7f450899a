package dev.troth.examples.payment;

import dev.troth.Table;
import dev.troth.Transaction;
import dev.troth.Workspace;
import dev.troth.xa.Coordinator;
import dev.troth.xa.XaSession;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.util.Objects;
import javax.sql.XAConnection;
import javax.transaction.xa.XAResource;

/** Pays for one order, and dies between the two phases of the commit. */
final class Payer {
  static final long PRICE = 80;
  static final int HALTED = 86;

  private Payer() {}

  public static void main(String[] args) throws Exception {
    try (Books books = new Books(Path.of(args[0]));
        Coordinator coordinator = books.startCoordinator();
        XaSession session = coordinator.session(books.store)) {
      XAConnection shop = books.database.getXAConnection();
      coordinator.userTransaction().begin();

      coordinator.enlist(Books.SHOP, haltingAtCommit(shop.getXAResource()));
      try (PreparedStatement sale =
          shop.getConnection().prepareStatement("insert into till values (?)")) {
        sale.setLong(1, PRICE);
        sale.executeUpdate();
      }
      if (charge(session, "gift card") || charge(session, "savings")) {
        coordinator.userTransaction().commit();
      } else {
        coordinator.userTransaction().rollback();
      }
    }
  }

  /** A step that can fail alone: its write is undone, and the payment goes on. */
  private static boolean charge(Workspace payment, String account) {
    try (Transaction step = payment.begin()) {
      Table<String, Long> wallet = step.table(Books.WALLET);
      long left = Objects.requireNonNullElse(wallet.getForUpdate(account), 0L) - PRICE;
      wallet.put(account, left);
      if (left < 0) {
        System.out.println("  nested step: " + account + " would be " + left + ", rolled back");
        return false;
      }
      step.commit();
      System.out.println("  nested step: " + account + " will be " + left + ", kept");
      return true;
    }
  }

  /** The crash. This resource is enlisted first, so neither side has committed by then. */
  private static XAResource haltingAtCommit(XAResource resource) {
    return (XAResource)
        Proxy.newProxyInstance(
            Payer.class.getClassLoader(),
            new Class<?>[] {XAResource.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("commit")) {
                System.out.println("  prepared; the JVM halts before the commit");
                Runtime.getRuntime().halt(HALTED);
              }
              try {
                return method.invoke(resource, arguments);
              } catch (InvocationTargetException e) {
                throw e.getTargetException();
              }
            });
  }
}
