package dev.troth.sync;

import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.TableEditor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What the serving side says to one {@link Query}. */
sealed interface Answer {
  // The number with which each begins. Zero ends a response.
  int SAME = 1;
  int SPLIT = 2;
  int LISTED = 3;
  int LISTED_IN_PART = 4;

  void write(Wire wire);

  record Same() implements Answer {
    @Override
    public void write(Wire wire) {
      wire.writeNumber(SAME);
    }
  }

  /** The span in {@link Protocol#FANOUT} parts. */
  record Split(List<Part> parts) implements Answer {
    @Override
    public void write(Wire wire) {
      wire.writeNumber(SPLIT);
      parts.stream().skip(1).forEach(part -> wire.writeKey(part.span().from()));
      for (Part part : parts) {
        wire.writeNumber(part.count());
        wire.write(part.fingerprint());
      }
    }
  }

  /** The span's records, or the first so many of them. */
  record Listed(List<Item> items, boolean whole) implements Answer {
    @Override
    public void write(Wire wire) {
      wire.writeNumber(whole ? LISTED : LISTED_IN_PART);
      wire.writeNumber(items.size());
      for (Item item : items) {
        wire.writeKey(item.key);
        wire.write(item.hash);
      }
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Item(byte[] key, byte[] hash) {}

  /** Reads the answers to the first so many queries, of which there is at least one. */
  static List<Answer> read(Wire wire, List<Query> queries) {
    List<Answer> answers = new ArrayList<>();
    Budget budget = new Budget();
    for (int type = readType(wire); type != 0; type = readType(wire)) {
      Query query = answers.size() < queries.size() ? queries.get(answers.size()) : null;
      if (query == null || (query.fingerprint() == null && type < LISTED)) {
        throw wire.nonsense("an answer to nothing that was asked");
      }
      answers.add(
          switch (type) {
            case SAME -> new Same();
            case SPLIT -> readSplit(wire, query.span(), budget);
            default -> readList(wire, query.span(), type == LISTED, budget);
          });
    }
    if (answers.isEmpty()) {
      throw wire.nonsense("a response that answers nothing, and so never converges");
    }
    return answers;
  }

  private static int readType(Wire wire) {
    return wire.readInt(LISTED_IN_PART, "an answer's type");
  }

  private static Answer readSplit(Wire wire, KeySpan span, Budget budget) {
    List<KeySpan> spans = new ArrayList<>();
    KeySpan rest = span;
    while (spans.size() < Protocol.FANOUT - 1) {
      byte[] cut = budget.readKey(wire);
      spans.add(new KeySpan(rest.from(), cut));
      if (!rest.contains(cut) || Arrays.equals(cut, rest.from())) {
        throw wire.nonsense("parts that do not divide their range");
      }
      rest = new KeySpan(cut, span.to());
    }
    spans.add(rest);
    List<Part> parts = new ArrayList<>();
    for (KeySpan part : spans) {
      parts.add(
          new Part(
              part, wire.readNumber(Hello.MAX_RECORDS, "a count"), wire.read(Protocol.HASH_BYTES)));
    }
    return new Split(parts);
  }

  private static Answer readList(Wire wire, KeySpan span, boolean whole, Budget budget) {
    List<Item> items = new ArrayList<>();
    KeySpan rest = span;
    for (long count = wire.readNumber(Integer.MAX_VALUE, "a count"); count > 0; count--) {
      byte[] key = budget.readKey(wire);
      if (!rest.contains(key) || key.length > TableEditor.MAX_KEY_BYTES) {
        throw wire.nonsense("a key that is out of order, out of its range or too long");
      }
      items.add(new Item(key, wire.read(Protocol.HASH_BYTES)));
      rest = rest.beyond(key, false);
    }
    if (!whole && (items.isEmpty() || rest.isEmpty())) {
      throw wire.nonsense("a list that never converges");
    }
    return new Listed(items, whole);
  }
}
