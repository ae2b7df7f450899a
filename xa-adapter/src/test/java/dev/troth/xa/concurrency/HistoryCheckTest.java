package dev.troth.xa.concurrency;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The judge must itself be able to say no. */
class HistoryCheckTest {
  @Test
  void aPhantomThatEachMissesOfTheOtherIsACycle() {
    List<Attempt> history =
        List.of(attempt(true, 1, List.of(), 2, 20), attempt(true, 2, List.of(), 1, 10));

    assertThatThrownBy(() -> new HistoryCheck(history, Map.of(1, List.of(10L), 2, List.of(20L))))
        .hasMessageContaining("cycle");
  }

  @Test
  void aReadOfAnElementThatWasRolledBackIsFound() {
    List<Attempt> history =
        List.of(attempt(false, 1, List.of(), 1, 10), attempt(false, 1, List.of(10L), 2, 20));

    assertThatThrownBy(() -> new HistoryCheck(history, Map.of()))
        .hasMessageContaining("aborted read");
  }

  @Test
  void aReadBetweenTwoAppendsOfOneTransactionIsFound() {
    Attempt writer = attempt(true, 1, List.of(), 1, 10);
    writer.appends.add(new Attempt.Append(1, 11));
    List<Attempt> history = List.of(writer, attempt(false, 1, List.of(10L), 2, 20));

    assertThatThrownBy(() -> new HistoryCheck(history, Map.of(1, List.of(10L, 11L))))
        .hasMessageContaining("intermediate read");
  }

  @Test
  void aLostAppendIsFound() {
    List<Attempt> history = List.of(attempt(true, 1, List.of(), 1, 10));
    HistoryCheck sound = new HistoryCheck(history, Map.of(1, List.of(10L)));

    assertThatThrownBy(() -> new HistoryCheck(history, Map.of()))
        .hasMessageContaining("stored elements");
    assertThatThrownBy(() -> sound.checkSurvivor(Map.of(), history))
        .hasMessageContaining("power cut lost");
  }

  private static Attempt attempt(
      boolean committed, int readKey, List<Long> seen, int key, long element) {
    Attempt attempt = new Attempt();
    attempt.reads.add(new Attempt.Read(readKey, seen));
    attempt.appends.add(new Attempt.Append(key, element));
    attempt.committed = committed;
    return attempt;
  }
}
