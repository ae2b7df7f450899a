package dev.troth.sync;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.Codec;
import dev.troth.InvalidArgumentException;
import dev.troth.NotRegisteredException;
import dev.troth.internal.io.KeySpan;
import dev.troth.internal.table.Content;
import dev.troth.testing.Seeds;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Peers that are cut short, say too much, make no sense, or never finish. */
@Tag(Seeds.TAG)
class BadPeerTest extends SyncTestBase {
  private static final Resolver<String, String> BLEND = (key, ours, theirs) -> ours + theirs;

  @Test
  void changedMessagesGiveAnErrorOrAreHarmlessAndNeverGiveWrongRecords() {
    reset();
    byte[] requests;
    byte[] responses;
    try (Link link = new Link(server)) {
      sync.merge(link.peer, BLEND);
      requests = link.requests.toByteArray();
      responses = link.responses.toByteArray();
    }
    Set<Map.Entry<String, String>> genuine = new HashSet<>(read(here, TABLE).entrySet());
    reset();
    Stream.of(here, there).forEach(store -> genuine.addAll(read(store, TABLE).entrySet()));
    Set<String> errors = new HashSet<>();
    Seeds.run(
        3_000,
        seed -> {
          SplittableRandom random = new SplittableRandom(seed);
          boolean asking = random.nextBoolean();
          InputStream in = new ByteArrayInputStream(mutate(asking ? responses : requests, random));
          OutputStream out = OutputStream.nullOutputStream();
          Throwable failure =
              catchThrowable(
                  asking
                      ? () -> sync.merge(Peer.over(in, out), BLEND)
                      : () -> server.serve(in, out));
          if (failure != null) {
            assertThat(failure)
                .isInstanceOfAny(
                    SyncException.class,
                    InvalidArgumentException.class,
                    NotRegisteredException.class);
            errors.add(failure.getMessage().replaceAll("[\\d\"].*", ""));
          }
          assertThat(genuine.containsAll(read(asking ? here : there, TABLE).entrySet())).isTrue();
          reset();
        });
    assertThat(errors).hasSizeGreaterThan(Seeds.areFixed() ? 15 : -1);
  }

  @Test
  void somethingElseOnTheLinkIsNamed() {
    Peer peer =
        Peer.over(
            new ByteArrayInputStream("\033[Welcome".getBytes(UTF_8)),
            OutputStream.nullOutputStream());
    assertThatThrownBy(() -> sync.compare(peer))
        .hasMessageContainingAll("does not speak", "\\u001b[W");
  }

  @Test
  void anotherVersionIsNamed() {
    assertServerRefuses(
        "speaks version 2",
        wire -> {
          wire.write(Protocol.MAGIC);
          wire.writeNumber(2);
        });
  }

  @Test
  void anOversizedResponseIsRefused() {
    assertAskerRefuses(
        "past the limit",
        wire -> {
          wire.writeNumber(1_000_000);
          new Answer.Listed(items(0, 100_000), true).write(wire);
        });
  }

  @Test
  void aServerThatListsForEverIsRefused() {
    assertAskerRefuses(
        "never converges",
        wire -> {
          wire.writeNumber(50);
          for (int from = 0; from < 1_000; from += 10) {
            new Answer.Listed(items(from, from + 10), false).write(wire);
            wire.writeNumber(0);
          }
        });
  }

  @Test
  void aServerThatAnswersNothingIsRefused() {
    assertAskerRefuses(
        "never converges",
        wire -> {
          wire.writeNumber(50);
          wire.writeNumber(0);
        });
  }

  @Test
  void aServerThatCutsForEverIsRefused() {
    assertAskerRefuses(
        "nothing that was asked",
        wire -> {
          wire.writeNumber(1_000);
          for (int round = 0; round < 2; round++) {
            new Answer.Split(
                    IntStream.range(0, 8)
                        .mapToObj(
                            i ->
                                new Part(
                                    new KeySpan(new byte[] {(byte) i}, null), 100, new byte[16]))
                        .toList())
                .write(wire);
            wire.writeNumber(0);
          }
        });
  }

  @Test
  void anAskerThatAsksForEverIsRefused() {
    assertServerRefuses(
        "never converges",
        wire -> {
          new Hello(TABLE.definition(), KeySpan.ALL, 10, false).write(wire);
          for (int i = 0; i < 5_000; i++) {
            wire.writeNumber(Protocol.COMPARE);
            Query.write(List.of(new Query(KeySpan.ALL, null)), wire);
          }
        });
  }

  @Test
  void anAskerCannotWriteWithoutSayingSoOrOutsideItsRange() {
    for (boolean writes : List.of(false, true)) {
      assertServerRefuses(
          writes ? "outside the range" : "would send none",
          wire -> {
            new Hello(TABLE.definition(), KeySpan.prefix(new byte[] {'a'}), 1, writes).write(wire);
            wire.writeNumber(Protocol.APPLY);
            byte[] key = {'b'};
            Transfer.write(wire, new Mismatch(key, Protocol.hash(key, key), null), Content.of(key));
            wire.writeNumber(0);
          });
    }
    assertThat(read(there, TABLE)).isEmpty();
  }

  private void reset() {
    Stream.of(here, there).forEach(store -> store.run(tx -> tx.drop("table")));
    fill(here, TABLE, numbered(0, 200, "same"));
    fill(there, TABLE, numbered(3, 204, "same"));
    fill(there, TABLE, numbered(50, 53, "other"));
  }

  private static byte[] mutate(byte[] original, SplittableRandom random) {
    byte[] bytes = original.clone();
    int at = random.nextInt(bytes.length);
    switch (random.nextInt(5)) {
      case 0 -> bytes = Arrays.copyOf(bytes, at);
      case 1 -> System.arraycopy(original, at, bytes, Math.max(0, at - 1), bytes.length - at);
      case 2 ->
          Arrays.fill(bytes, at, Math.min(bytes.length, at + random.nextInt(12)), (byte) 0xFF);
      case 3 -> bytes[at] += (byte) (random.nextBoolean() ? 1 : -1);
      default -> bytes[at] = (byte) random.nextInt();
    }
    return bytes;
  }

  private static List<Answer.Item> items(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(n -> new Answer.Item(Codec.INT.encode(n), new byte[16]))
        .toList();
  }

  private void assertAskerRefuses(String reason, Consumer<Wire> script) {
    assertThatThrownBy(() -> sync.compare(Peer.over(play(script), OutputStream.nullOutputStream())))
        .isInstanceOf(SyncException.class)
        .hasMessageContaining(reason);
  }

  private void assertServerRefuses(String reason, Consumer<Wire> script) {
    assertThatThrownBy(() -> server.serve(play(script), OutputStream.nullOutputStream()))
        .isInstanceOf(SyncException.class)
        .hasMessageContaining(reason);
  }

  private static InputStream play(Consumer<Wire> script) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Wire wire = new Wire(InputStream.nullInputStream(), bytes);
    script.accept(wire);
    wire.flush();
    return new ByteArrayInputStream(bytes.toByteArray());
  }
}
