package dev.troth.examples.shop;

import jakarta.annotation.Resource;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.transaction.Transactional;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import javax.sql.DataSource;

/** Places orders. The stock and the order commit together, or neither does. */
@ApplicationScoped
@Transactional(rollbackOn = Exception.class)
@SuppressWarnings("NullAway.Init") // The server injects.
public class Orders {
  private static final List<String> WRAPPING = List.of("box", "ribbon");

  @Inject private Stock stock;

  @Resource(lookup = "java:/jdbc/orders")
  private DataSource database;

  /** Returns a description of the order, or nothing if the item is out of stock. */
  public Optional<String> place(long id, String item) throws SQLException {
    if (!stock.takeAll(List.of(item))) {
      return Optional.empty();
    }
    String description = item + (stock.takeAll(WRAPPING) ? ", wrapped" : ", not wrapped");
    try (Connection connection = database.getConnection();
        PreparedStatement insert =
            connection.prepareStatement("insert into orders values (?, ?)")) {
      insert.setLong(1, id);
      insert.setString(2, description);
      insert.executeUpdate();
    }
    return Optional.of(description);
  }

  public Map<Long, String> list() throws SQLException {
    Map<Long, String> orders = new TreeMap<>();
    try (Connection connection = database.getConnection();
        PreparedStatement select =
            connection.prepareStatement("select id, description from orders");
        ResultSet rows = select.executeQuery()) {
      while (rows.next()) {
        orders.put(rows.getLong(1), rows.getString(2));
      }
    }
    return orders;
  }
}
