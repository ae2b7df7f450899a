package dev.troth.sync;

import dev.troth.TableDefinition;
import dev.troth.internal.io.KeySpan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The asking side's search for differences. The two sides take turns to cut each range that
 * differs, until it is small enough to list.
 *
 * <p>A request has all open ranges that fit, lowest first, and what comes of them goes to the
 * front. So a level takes one round trip if it fits into a message, and otherwise the search goes
 * depth first, and holds only a message's worth of ranges for each level.
 */
final class Comparison {
  private final Wire wire;
  private final Side side;
  private final Tally tally;
  private final Consumer<Mismatch> found;

  /** In key order. */
  private final Deque<Open> open = new ArrayDeque<>();

  /** How many records the peer has yet to list, by its own count. */
  private long unlisted;

  /**
   * A span that is not settled.
   *
   * @param own this side's count
   * @param fingerprint set once it is ready to be asked, unless it is to be listed
   * @param cut whether this side has yet to cut it
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Open(KeySpan span, long own, byte @Nullable [] fingerprint, boolean cut) {}

  Comparison(Wire wire, Side side, Tally tally, Consumer<Mismatch> found) {
    this.wire = wire;
    this.side = side;
    this.tally = tally;
    this.found = found;
  }

  void run(TableDefinition table, KeySpan span, boolean writes) {
    Part whole = side.summarize(span);
    new Hello(table, span, whole.count(), writes).write(wire);
    open.add(new Open(span, whole.count(), whole.fingerprint(), whole.count() > Protocol.SMALL));
    for (boolean first = true; !open.isEmpty(); first = false) {
      List<Open> asked = takeRequest();
      List<Query> queries =
          asked.stream().map(range -> new Query(range.span, range.fingerprint)).toList();
      wire.writeNumber(Protocol.COMPARE);
      Query.write(queries, wire);
      wire.flush();
      if (first) {
        unlisted = wire.readNumber(Hello.MAX_RECORDS, "a count");
        tally.total = whole.count() + unlisted;
      }
      List<Answer> answers = Answer.read(wire, queries);
      List<Open> next = new ArrayList<>();
      for (int i = 0; i < answers.size(); i++) {
        digest(asked.get(i), answers.get(i), next);
      }
      next.addAll(asked.subList(answers.size(), asked.size()));
      pushAll(next);
      tally.roundTrip();
    }
  }

  private List<Open> takeRequest() {
    List<Open> asked = new ArrayList<>();
    for (Budget budget = new Budget(); budget.hasRoom() && !open.isEmpty(); ) {
      Open range = open.remove();
      if (range.cut) {
        pushAll(
            side.split(range.span, range.own).stream()
                .map(part -> new Open(part.span(), part.count(), part.fingerprint(), false))
                .toList());
      } else {
        asked.add(range);
        budget.spend(range.span);
      }
    }
    return asked;
  }

  private void digest(Open range, Answer answer, List<Open> next) {
    if (answer instanceof Answer.Split split) {
      for (Part theirs : split.parts()) {
        Part ours = side.summarize(theirs.span());
        if (ours.matches(theirs.fingerprint())) {
          tally.compared += 2 * ours.count();
        } else {
          next.add(
              new Open(
                  ours.span(),
                  ours.count(),
                  null,
                  Math.min(ours.count(), theirs.count()) > Protocol.SMALL));
        }
      }
    } else if (answer instanceof Answer.Listed listed) {
      List<Answer.Item> items = listed.items();
      if (listed.whole()) {
        match(range.span, items);
      } else {
        byte[] last = items.get(items.size() - 1).key();
        match(range.span.through(last, false), items);
        next.add(new Open(range.span.beyond(last, false), 0, null, false));
      }
    } else {
      tally.compared += 2 * range.own;
    }
  }

  /** Walks this side's records of a span beside the peer's. */
  private void match(KeySpan span, List<Answer.Item> items) {
    unlisted -= items.size();
    if (unlisted < 0) {
      throw wire.nonsense("more records than it said it has, and so never converges");
    }
    Deque<Answer.Item> theirs = new ArrayDeque<>(items);
    side.forEach(
        span,
        (key, hash) -> {
          while (!theirs.isEmpty() && Arrays.compareUnsigned(theirs.element().key(), key) < 0) {
            onlyThere(theirs.remove());
          }
          byte[] there =
              !theirs.isEmpty() && Arrays.equals(theirs.element().key(), key)
                  ? theirs.remove().hash()
                  : null;
          tally.compared += there == null ? 1 : 2;
          if (!Arrays.equals(hash, there)) {
            found.accept(new Mismatch(key, hash, there));
          }
          return true;
        });
    theirs.forEach(this::onlyThere);
  }

  private void onlyThere(Answer.Item item) {
    tally.compared++;
    found.accept(new Mismatch(item.key(), null, item.hash()));
  }

  private void pushAll(List<Open> ranges) {
    for (int i = ranges.size() - 1; i >= 0; i--) {
      open.addFirst(ranges.get(i));
    }
  }
}
