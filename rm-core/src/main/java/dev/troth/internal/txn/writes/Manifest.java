package dev.troth.internal.txn.writes;

import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * What must be known of a transaction's changes before they are read.
 *
 * @param bulky whether they are too many to keep on the heap, or to keep readers waiting for
 * @param operations the operations that they call
 * @param kinds the kinds of their tables that are not built in
 * @param highestIds for each record table, the highest id that they use
 */
public record Manifest(
    boolean bulky, Set<String> operations, Set<String> kinds, Map<String, Long> highestIds) {
  public static final Manifest PLAIN = new Manifest(false, Set.of(), Set.of(), Map.of());

  public Manifest asBulky() {
    return new Manifest(true, operations, kinds, highestIds);
  }

  public void write(ByteWriter out) {
    out.writeBoolean(bulky);
    writeNames(operations, out);
    writeNames(kinds, out);
    writeNames(highestIds.keySet(), out);
    highestIds.values().forEach(out::writeNumber);
  }

  public static Manifest read(ByteReader in) {
    boolean bulky = in.readBoolean();
    Set<String> operations = readNames(in);
    Set<String> kinds = readNames(in);
    Map<String, Long> highestIds = new LinkedHashMap<>();
    readNames(in).forEach(table -> highestIds.put(table, in.readNumber()));
    return new Manifest(bulky, operations, kinds, highestIds);
  }

  private static void writeNames(Set<String> names, ByteWriter out) {
    out.writeNumber(names.size());
    if (!names.isEmpty()) {
      names.forEach(out::writeString);
    }
  }

  private static Set<String> readNames(ByteReader in) {
    Set<String> names = new LinkedHashSet<>();
    for (long count = in.readNumber(); count > 0; count--) {
      names.add(in.readString());
    }
    return names;
  }
}
