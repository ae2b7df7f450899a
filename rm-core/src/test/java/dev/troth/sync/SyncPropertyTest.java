package dev.troth.sync;

import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Range;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.testing.Seeds;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Random pairs of tables, beside brute force. */
@Tag(Seeds.TAG)
class SyncPropertyTest {
  private static final Codec<String> HEX =
      Codec.of("hex", HexFormat.of()::parseHex, HexFormat.of()::formatHex);
  private static final List<TableSpec<String, Integer>> KINDS =
      List.of(
          TableSpec.treeWithDigests("t", HEX, Codec.INT),
          TableSpec.treeWithDigests("t", HEX, Codec.INT),
          TableSpec.tree("t", HEX, Codec.INT),
          TableSpec.hash("t", HEX, Codec.INT));

  @Test
  void theThreeSetsAndEachRepairAreWhatBruteForceGives() {
    Seeds.run(
        120,
        seed -> {
          try (Store here = Store.inMemory();
              Store there = Store.inMemory();
              Peer peer = Peer.local(there)) {
            run(new SplittableRandom(seed), here, there, peer);
          }
        });
  }

  private static void run(SplittableRandom random, Store here, Store there, Peer peer) {
    String prefix = "ab".repeat(random.nextInt(8) == 0 ? 2_044 : random.nextInt(3));
    Supplier<String> keys =
        () -> prefix + HexFormat.of().formatHex(noise(random.nextLong(), random.nextInt(5)));
    Map<String, Integer> ours = new TreeMap<>();
    Map<String, Integer> theirs = new TreeMap<>();
    double[] rates = random.doubles(3).map(rate -> Math.pow(rate, 6) * 1.5).toArray();
    for (int i = (int) Math.pow(6_000, random.nextDouble()); i > 1; i--) {
      String key = keys.get();
      ours.put(key, 1);
      theirs.put(key, random.nextDouble() < rates[0] ? 2 * random.nextInt(3) : 1);
      ours.computeIfPresent(key, (unused, value) -> random.nextDouble() < rates[1] ? null : value);
      theirs.computeIfPresent(
          key, (unused, value) -> random.nextDouble() < rates[2] ? null : value);
    }
    TableSpec<String, Integer> ourSpec = KINDS.get(random.nextInt(4));
    TableSpec<String, Integer> theirSpec =
        theirs.isEmpty() ? ourSpec : KINDS.get(random.nextInt(4));
    SyncTestBase.fill(here, ourSpec, ours);
    SyncTestBase.fill(there, theirSpec, theirs);
    String from = random.nextBoolean() ? "" : keys.get();
    String last =
        random.nextBoolean() ? "ff".repeat(2048) : Collections.max(List.of(from, keys.get()));
    Predicate<String> inRange = key -> key.compareTo(from) >= 0 && key.compareTo(last) <= 0;

    Map<String, Difference> expected = new TreeMap<>();
    Stream.concat(ours.keySet().stream(), theirs.keySet().stream())
        .filter(inRange.and(key -> !Objects.equals(ours.get(key), theirs.get(key))))
        .forEach(
            key ->
                expected.put(
                    key,
                    !ours.containsKey(key)
                        ? Difference.ONLY_THERE
                        : !theirs.containsKey(key) ? Difference.ONLY_HERE : Difference.DIFFERENT));
    Sync<String, Integer> sync = Sync.of(here, ourSpec).range(Range.closed(from, last));
    Map<String, Difference> found = new TreeMap<>();
    SyncReport report =
        sync.onDifference((key, how) -> assertThat(found.put(key, how)).isNull()).compare(peer);
    assertThat(found).isEqualTo(expected);
    assertThat(report.compared())
        .isEqualTo(report.total())
        .isEqualTo(
            ours.keySet().stream().filter(inRange).count()
                + theirs.keySet().stream().filter(inRange).count());

    // The resolver keeps ours, takes theirs, or makes a value that neither had.
    Resolver<String, Integer> resolver =
        (key, our, their) -> their == 0 ? our : their == 2 ? their : Integer.valueOf(7);
    int mode = random.nextInt(3);
    report = mode == 0 ? sync.pull(peer) : mode == 1 ? sync.push(peer) : sync.merge(peer, resolver);
    long[] changes = new long[2];
    expected.forEach(
        (key, how) -> {
          Integer merged =
              how == Difference.DIFFERENT
                  ? resolver.resolve(key, ours.get(key), theirs.get(key))
                  : ours.getOrDefault(key, theirs.get(key));
          Integer value = mode == 0 ? theirs.get(key) : mode == 1 ? ours.get(key) : merged;
          changes[0] += Objects.equals(value, ours.get(key)) ? 0 : 1;
          changes[1] += Objects.equals(value, theirs.get(key)) ? 0 : 1;
          ours.compute(key, (unused, old) -> value);
          theirs.compute(key, (unused, old) -> value);
        });
    assertThat(SyncTestBase.read(here, ourSpec)).isEqualTo(ours);
    assertThat(SyncTestBase.read(there, theirSpec)).isEqualTo(theirs);
    assertThat(new long[] {report.changedHere(), report.changedThere()}).isEqualTo(changes);
    assertThat(sync.compare(peer))
        .returns(true, SyncReport::agreed)
        .returns(1L, SyncReport::roundTrips);
  }
}
