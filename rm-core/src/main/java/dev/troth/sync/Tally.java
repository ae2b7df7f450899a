package dev.troth.sync;

import java.util.EnumMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** The counts of one run, and those who want to hear of them. */
final class Tally {
  private final Wire wire;
  private final BiConsumer<byte[], Difference> onDifference;
  private final BiConsumer<byte[], Skip> onSkip;
  private final Consumer<? super SyncReport> onProgress;
  private final long sentBefore;
  private final long receivedBefore;
  private final Map<Difference, Long> differences = new EnumMap<>(Difference.class);
  private long skipped;
  private long roundTrips;

  long changedHere;
  long changedThere;
  long compared;
  long total;

  private record Report(
      Map<Difference, Long> found,
      long changedHere,
      long changedThere,
      long skipped,
      long compared,
      long total,
      long roundTrips,
      long bytesSent,
      long bytesReceived)
      implements SyncReport {
    @Override
    public long differences(Difference difference) {
      return found.getOrDefault(difference, 0L);
    }
  }

  Tally(
      Wire wire,
      BiConsumer<byte[], Difference> onDifference,
      BiConsumer<byte[], Skip> onSkip,
      Consumer<? super SyncReport> onProgress) {
    this.wire = wire;
    this.onDifference = onDifference;
    this.onSkip = onSkip;
    this.onProgress = onProgress;
    this.sentBefore = wire.bytesSent();
    this.receivedBefore = wire.bytesReceived();
  }

  void found(byte[] key, Difference difference) {
    differences.merge(difference, 1L, Long::sum);
    onDifference.accept(key, difference);
  }

  void skip(byte[] key, Skip reason) {
    skipped++;
    onSkip.accept(key, reason);
  }

  void roundTrip() {
    roundTrips++;
    onProgress.accept(report());
  }

  SyncReport report() {
    return new Report(
        new EnumMap<>(differences),
        changedHere,
        changedThere,
        skipped,
        compared,
        total,
        roundTrips,
        wire.bytesSent() - sentBefore,
        wire.bytesReceived() - receivedBefore);
  }
}
