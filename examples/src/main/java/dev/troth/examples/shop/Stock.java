package dev.troth.examples.shop;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.ra.TrothConnection;
import dev.troth.ra.TrothConnectionFactory;
import jakarta.annotation.Resource;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What is on the shelves. Each method joins its caller's transaction, or runs in a new one. */
@ApplicationScoped
@Transactional
@SuppressWarnings("NullAway.Init") // The server injects.
public class Stock {
  private static final TableSpec<String, Long> STOCK =
      TableSpec.tree("stock", Codec.STRING, Codec.LONG);

  @Resource(lookup = "java:/eis/troth")
  private TrothConnectionFactory troth;

  public void set(String item, long count) {
    try (TrothConnection connection = troth.getConnection()) {
      connection.table(STOCK).put(item, count);
    }
  }

  /** Takes one of each item, or none of them, and returns which it did. */
  public boolean takeAll(List<String> items) {
    try (TrothConnection connection = troth.getConnection();
        Transaction step = connection.begin()) {
      Table<String, Long> stock = step.table(STOCK);
      for (String item : items) {
        Long count = stock.getForUpdate(item);
        if (count == null || count < 1) {
          return false; // Closing the nested transaction puts back what it took.
        }
        stock.put(item, count - 1);
      }
      step.commit();
      return true;
    }
  }

  /** Reads a snapshot, which waits for no order. */
  public Map<String, Long> list() {
    Map<String, Long> stock = new LinkedHashMap<>();
    try (TrothConnection connection = troth.getConnection();
        Cursor<String, Long> cursor = connection.snapshot().table(STOCK).scan()) {
      while (cursor.next()) {
        stock.put(cursor.key(), cursor.value());
      }
    }
    return stock;
  }
}
