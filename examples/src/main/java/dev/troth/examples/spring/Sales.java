package dev.troth.examples.spring;

import dev.troth.Codec;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.xa.XaSession;
import java.util.Objects;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Keeps the stock in the store, and the sales in the database. */
@Service
class Sales {
  private final Table<String, Long> stock;
  private final Demand demand;
  private final JdbcTemplate database;

  Sales(XaSession session, Demand demand, JdbcTemplate database) {
    this.stock = session.table(TableSpec.tree("stock", Codec.STRING, Codec.LONG));
    this.demand = demand;
    this.database = database;
  }

  @Transactional
  public void restock(String item, long count) {
    stock.put(item, count);
  }

  @Transactional
  public void sell(String item) {
    demand.note(item);
    database.update("insert into sales values (?)", item);
    long left = Objects.requireNonNullElse(stock.getForUpdate(item), 0L) - 1;
    stock.put(item, left);
    if (left < 0) {
      throw new IllegalStateException(item + " is sold out"); // Rolls both writes back.
    }
  }

  @Transactional(readOnly = true)
  public String describe(String item) {
    Long sold =
        database.queryForObject("select count(*) from sales where item = ?", Long.class, item);
    return "asked for " + demand.of(item) + ", sold " + sold + ", left " + stock.get(item);
  }
}
