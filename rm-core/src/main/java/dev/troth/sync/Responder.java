package dev.troth.sync;

import dev.troth.Store;
import dev.troth.TableDefinition;
import dev.troth.internal.table.Content;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;

/**
 * The serving side of one run. It reads each request whole before it answers, so neither side can
 * block the other.
 */
final class Responder {
  private final Store store;
  private final TableDefinition table;
  private final Hello hello;
  private final Side side;
  private final Wire wire;

  /** How many more requests and items a run that converges can need. */
  private long allowance;

  Responder(Store store, TableDefinition table, Hello hello, Side side, Wire wire) {
    this.store = store;
    this.table = table;
    this.hello = hello;
    this.side = side;
    this.wire = wire;
  }

  void run() {
    long records = side.summarize(hello.span()).count();
    allowance = 1000 + 16 * (records + hello.records());
    wire.writeNumber(records); // It leaves with the first response.
    for (int type = readType(); type != Protocol.END; type = readType()) {
      spend();
      switch (type) {
        case Protocol.COMPARE -> compare();
        case Protocol.FETCH -> fetch();
        default -> apply();
      }
      wire.flush();
    }
  }

  private int readType() {
    return wire.readInt(Protocol.APPLY, "a request's type");
  }

  private void compare() {
    Budget budget = new Budget();
    for (Query query : Query.read(wire, hello.span())) {
      if (budget.hasRoom()) {
        spend();
        answer(query, budget).write(wire);
      }
    }
    wire.writeNumber(0);
  }

  private Answer answer(Query query, Budget budget) {
    byte[] fingerprint = query.fingerprint();
    if (fingerprint != null) {
      Part own = side.summarize(query.span());
      if (own.matches(fingerprint)) {
        return new Answer.Same();
      }
      if (own.count() > Protocol.SMALL) {
        List<Part> parts = side.split(query.span(), own.count());
        parts.forEach(part -> budget.spend(part.span().from()));
        return new Answer.Split(parts);
      }
    }
    List<Answer.Item> items = new ArrayList<>();
    AtomicBoolean whole = new AtomicBoolean(true);
    side.forEach(
        query.span(),
        (key, hash) -> {
          whole.set(budget.hasRoom());
          if (whole.get()) {
            spend();
            budget.spend(key);
            items.add(new Answer.Item(key, hash));
          }
          return whole.get();
        });
    return new Answer.Listed(items, whole.get());
  }

  private void fetch() {
    Budget budget = new Budget();
    List<byte[]> keys = new ArrayList<>();
    for (int count = wire.readInt(Integer.MAX_VALUE, "a count"); count > 0; count--) {
      keys.add(readKey(budget));
    }
    for (byte[] key : keys) {
      Content value = side.value(key);
      if (value == null) {
        throw wire.nonsense("a request for a record that was never listed");
      }
      wire.writeValue(value);
    }
  }

  private void apply() {
    if (!hello.writes()) {
      throw wire.nonsense("changes, after saying that it would send none");
    }
    List<Boolean> written = new ArrayList<>();
    Receiver receiver = new Receiver(store, table, (key, outcome) -> written.add(outcome));
    Budget budget = new Budget();
    for (boolean more = true; more; ) {
      more = Transfer.read(wire, () -> readKey(budget), receiver);
    }
    receiver.flush();
    int[] skipped =
        IntStream.range(0, written.size()).filter(index -> !written.get(index)).toArray();
    wire.writeNumber(skipped.length);
    Arrays.stream(skipped).forEach(wire::writeNumber);
  }

  private byte[] readKey(Budget budget) {
    spend();
    byte[] key = budget.readKey(wire);
    if (!hello.span().contains(key)) {
      throw wire.nonsense("a key outside the range");
    }
    return key;
  }

  private void spend() {
    if (--allowance < 0) {
      throw wire.nonsense("more requests than its records can need, and so never converges");
    }
  }
}
