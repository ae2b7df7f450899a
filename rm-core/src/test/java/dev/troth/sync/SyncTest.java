package dev.troth.sync;

import static dev.troth.testing.Tables.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Codec;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SyncTest extends SyncTestBase {

  /** The limits are those of Negentropy's reference implementation, with one more round trip. */
  @ParameterizedTest
  @CsvSource({"1, 2054", "100, 115202", "1000, 583977"})
  void findingDifferencesAmong30000RecordsTakesFewBytesAndThreeRoundTrips(int more, long bytes) {
    TableSpec<byte[], Integer> spec = TableSpec.treeWithDigests("table", Codec.BYTES, Codec.INT);
    here.run(
        tx -> IntStream.range(0, 30_000 + more).forEach(n -> tx.table(spec).put(noise(n, 16), 0)));
    there.run(
        tx -> IntStream.range(-more, 30_000).forEach(n -> tx.table(spec).put(noise(n, 16), 0)));
    try (Link link = new Link(server)) {
      List<Long> progress = new ArrayList<>();
      SyncReport report =
          Sync.of(here, spec).onProgress(now -> progress.add(now.compared())).compare(link.peer);
      assertThat(report.differences(Difference.ONLY_HERE))
          .isEqualTo(more)
          .isEqualTo(report.differences(Difference.ONLY_THERE));
      assertThat(progress)
          .hasSize((int) report.roundTrips())
          .hasSizeLessThanOrEqualTo(3)
          .isSorted()
          .endsWith(report.total());
      assertThat(report.bytesSent()).isEqualTo(link.requests.size());
      assertThat(report.bytesReceived()).isEqualTo(link.responses.size());
      assertThat(report.bytesSent() + report.bytesReceived()).isLessThanOrEqualTo(bytes);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2_000_000})
  void aRecordThatChangedSinceItWasComparedIsReportedAndKept(int length) {
    String ours = "o".repeat(length);
    String theirs = "t".repeat(length);
    fill(here, TABLE, Map.of("only here", ours, "both", ours, "calm", ours));
    fill(there, TABLE, Map.of("only there", theirs, "both", theirs, "calm", theirs));
    for (Store target : List.of(here, there)) {
      Map<String, Skip> skipped = new HashMap<>();
      Sync<String, String> racing =
          sync.onSkip(skipped::put)
              .onDifference(
                  (key, how) -> {
                    if (!key.equals("calm")) {
                      fill(target, TABLE, Map.of(key, "raced at " + target.id()));
                    }
                  });
      try (Link link = new Link(server)) {
        SyncReport report = target.equals(here) ? racing.pull(link.peer) : racing.push(link.peer);
        assertThat(report.skipped()).isEqualTo(3);
      }
      assertThat(skipped).containsOnlyKeys("only here", "only there", "both");
      assertThat(skipped.values())
          .containsOnly(target.equals(here) ? Skip.CHANGED_HERE : Skip.CHANGED_THERE);
      assertThat(skipped.keySet())
          .allSatisfy(
              key -> assertThat(read(target, TABLE).get(key)).isEqualTo("raced at " + target.id()));
      assertThat(read(target, TABLE).get("calm").equals(theirs)).isTrue();
    }
  }

  @Test
  void aMergePrefersTheHigherVersionLeavesTiesAndBringsDeletionsBack() {
    fill(
        here,
        TABLE,
        Map.of(
            "newer",
            "2 ours",
            "older",
            "1 ours",
            "tie",
            "1 ours",
            "deleted there",
            "1",
            "huge",
            "2" + "x".repeat(16 << 20)));
    fill(
        there,
        TABLE,
        Map.of("newer", "1 theirs", "older", "2 theirs", "tie", "1 theirs", "huge", "1"));
    Map<String, Skip> skipped = new HashMap<>();
    try (Link link = new Link(server)) {
      sync.onSkip(skipped::put).merge(link.peer, Resolver.higherVersion(value -> value.charAt(0)));
    }
    assertThat(skipped).isEqualTo(Map.of("tie", Skip.UNRESOLVED, "huge", Skip.UNRESOLVED));
    assertThat(read(there, TABLE))
        .isEqualTo(
            Map.of(
                "newer",
                "2 ours",
                "older",
                "2 theirs",
                "tie",
                "1 theirs",
                "deleted there",
                "1",
                "huge",
                "1"));
    assertThat(read(here, TABLE).get("older")).isEqualTo("2 theirs");
  }

  @Test
  void afterALinkIsCutAnywhereASecondRunFinishesTheJob() {
    Map<String, String> ours = new HashMap<>(numbered(0, 2_500, "ours"));
    Map<String, String> theirs = new HashMap<>(numbered(2_400, 5_000, "theirs"));
    ours.put("large here", "x".repeat(1_100_000));
    theirs.put("large there", "y".repeat(1_100_000));
    Map<String, String> merged = new HashMap<>(theirs);
    merged.putAll(ours);
    Resolver<String, String> keepOurs = (key, our, their) -> our;
    int partial = 0;
    for (long bytes = 1; bytes < 2_300_000; bytes = bytes * 4 / 3 + 1) {
      Stream.of(here, there).forEach(store -> store.run(tx -> tx.drop("table")));
      fill(here, TABLE, ours);
      fill(there, TABLE, theirs);
      try (Link link = new Link(server, bytes)) {
        assertThatThrownBy(() -> sync.merge(link.peer, keepOurs)).isInstanceOf(SyncException.class);
        assertThatThrownBy(() -> sync.compare(link.peer)).hasMessageContaining("closed");
      }
      Map<String, String> between = read(here, TABLE);
      assertThat(merged.entrySet().containsAll(between.entrySet())).isTrue();
      partial += between.size() > ours.size() ? 1 : 0;
      try (Link link = new Link(server)) {
        sync.merge(link.peer, keepOurs);
      }
      assertThat(read(here, TABLE).equals(merged) && read(there, TABLE).equals(merged))
          .as("cut after %d bytes", bytes)
          .isTrue();
    }
    assertThat(partial).isPositive();
  }

  @Test
  void theServingSideChoosesTheTablesAndWhetherTheyAreWritten() {
    fill(here, TABLE, Map.of("a", "ours"));
    fill(there, TABLE, Map.of("a", "theirs"));
    assertRefused(
        SyncServer.of(there).readWrite("other"),
        sync::compare,
        "does not offer the table \"table\"");
    assertRefused(SyncServer.of(there).readOnly("table"), sync::push, "\"table\" for writing");
    try (Link link = new Link(SyncServer.of(there).readOnly("table"))) {
      sync.pull(link.peer);
    }
    assertThat(read(here, TABLE)).isEqualTo(read(there, TABLE)).containsValue("theirs");
  }

  @Test
  void tablesWithOtherCodecsAreRefused() {
    fill(there, TableSpec.tree("table", Codec.STRING, Codec.LONG), Map.of("a", 1L));
    assertRefused(server, sync::pull, "has other codecs");
  }

  @Test
  void whatTheServingStoreRefusesReachesTheAskingSideEvenWhileThatIsSending() {
    fill(here, TABLE, numbered(0, 20_000, "x".repeat(100)));
    Transaction inDoubt = there.begin();
    inDoubt.table(TABLE).put("key 1", "");
    inDoubt.prepare("stuck", new byte[0]);
    assertRefused(server, sync::push, "in-doubt transaction \"stuck\"");
  }

  @Test
  void aLocalPeersThreadAndTemporaryCopiesEndWithTheirUse() {
    TableSpec<String, String> hash = TableSpec.hash("table", Codec.STRING, Codec.STRING);
    fill(there, hash, numbered(0, 10, ""));
    Set<String> during = new HashSet<>();
    Set<String> before = temporaryStores();
    try (Peer peer = Peer.local(there)) {
      sync.onProgress(report -> during.addAll(temporaryStores())).pull(peer);
    }
    during.removeAll(before);
    assertThat(during).isNotEmpty();
    assertThat(temporaryStores()).doesNotContainAnyElementsOf(during);
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().equals("troth-sync"));
  }

  private static Set<String> temporaryStores() {
    return Set.of(
        new File(System.getProperty("java.io.tmpdir"))
            .list((parent, name) -> name.matches("troth-\\d+")));
  }

  private static void assertRefused(
      SyncServer server, Function<Peer, SyncReport> run, String reason) {
    try (Link link = new Link(server)) {
      assertThatThrownBy(() -> run.apply(link.peer))
          .isInstanceOf(SyncException.class)
          .hasMessageContainingAll("The peer gave up", reason);
      assertThat(link.serving.failure()).hasMessageContaining(reason);
    }
  }
}
