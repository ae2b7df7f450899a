package dev.troth.examples.orders;

import dev.troth.Codec;
import dev.troth.TableSpec;
import dev.troth.Workspace;
import dev.troth.xa.jms.JmsBroker;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.sql.SQLException;

/**
 * Records an order in both places, and confirms it on the queue "confirmations". It needs no check
 * for duplicates: all of that commits together with the removal of the message, or none of it does.
 */
final class OrderHandler implements JmsBroker.Handler {
  private static final TableSpec<Long, String> ORDERS =
      TableSpec.tree("orders", Codec.LONG, Codec.STRING);
  private static final TableSpec<String, Long> SOLD =
      TableSpec.tree("sold", Codec.STRING, Codec.LONG);

  private final Workspace troth;
  private final Sales sales;
  private final JmsBroker broker;

  OrderHandler(Workspace troth, Sales sales, JmsBroker broker) {
    this.troth = troth;
    this.sales = sales;
    this.broker = broker;
  }

  /** The message's text is the item, and its property "order" is the order's number. */
  @Override
  public void handle(Message message) throws JMSException, SQLException {
    long order = message.getLongProperty("order");
    String item = message.getBody(String.class);

    troth.table(ORDERS).put(order, item);
    troth.table(SOLD).add(item, 1);
    sales.insert(order, item);
    broker.send("confirmations", session -> session.createTextMessage(Long.toString(order)));
  }
}
