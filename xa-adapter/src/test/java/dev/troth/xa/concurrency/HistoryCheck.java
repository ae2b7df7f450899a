package dev.troth.xa.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Judges a history of appends by the lists that it left, which give each key's order of writes. */
final class HistoryCheck {
  private final Map<Integer, List<Long>> finalLists;
  private final List<Attempt> committed;
  private final Map<Long, Attempt> writers = new HashMap<>();

  /** For each committed transaction, those that must come after it in any serial order. */
  private final Map<Attempt, Set<Attempt>> later = new HashMap<>();

  HistoryCheck(Collection<Attempt> history, Map<Integer, List<Long>> finalLists) {
    this.finalLists = finalLists;
    this.committed = history.stream().filter(attempt -> attempt.committed).toList();
    committed.forEach(
        attempt -> attempt.appends.forEach(append -> writers.put(append.element(), attempt)));
    committed.forEach(attempt -> later.put(attempt, new HashSet<>()));

    assertThat(finalLists.values().stream().flatMap(List::stream).sorted().toList())
        .as("the stored elements against the committed ones")
        .isEqualTo(writers.keySet().stream().sorted().toList());
    history.forEach(this::checkForDirtyReads);
    finalLists.values().forEach(this::orderWrites);
    committed.forEach(attempt -> attempt.reads.forEach(read -> orderRead(attempt, read)));
    checkForCycles();
  }

  /** Even work that is rolled back may see only its own family's writes and whole commits. */
  private void checkForDirtyReads(Attempt attempt) {
    Set<Long> own =
        attempt
            .family()
            .flatMap(member -> member.appends.stream())
            .map(Attempt.Append::element)
            .collect(Collectors.toSet());
    attempt
        .family()
        .flatMap(member -> member.reads.stream())
        .forEach(
            read -> {
              List<Long> foreign =
                  read.list().stream().filter(element -> !own.contains(element)).toList();
              if (!writers.keySet().containsAll(foreign)) {
                throw new AssertionError("An aborted read: " + read);
              }
              checkWhole(
                  read.key(),
                  read.list()
                      .subList(
                          0,
                          foreign.isEmpty()
                              ? 0
                              : read.list().indexOf(foreign.get(foreign.size() - 1)) + 1));
            });
  }

  private void checkWhole(int key, List<Long> list) {
    List<Long> all = versions(key, list);
    int next = list.size();
    if (next > 0
        && next < all.size()
        && writers.get(all.get(next - 1)).equals(writers.get(all.get(next)))) {
      throw new AssertionError("An intermediate read of key " + key + ": " + list + " of " + all);
    }
  }

  private void orderWrites(List<Long> list) {
    for (int i = 1; i < list.size(); i++) {
      order(writers.get(list.get(i - 1)), writers.get(list.get(i)));
    }
  }

  /** A scan records its absent keys too, so a phantom is a cycle like any other. */
  private void orderRead(Attempt reader, Attempt.Read read) {
    List<Long> all = versions(read.key(), read.list());
    int seen = read.list().size();
    if (seen > 0) {
      order(writers.get(all.get(seen - 1)), reader);
    }
    if (seen < all.size()) {
      order(reader, writers.get(all.get(seen)));
    }
  }

  /** Returns the final list of a key, of which every version is a prefix. */
  private List<Long> versions(int key, List<Long> version) {
    List<Long> all = finalLists.getOrDefault(key, List.of());
    if (version.size() > all.size() || !all.subList(0, version.size()).equals(version)) {
      throw new AssertionError("Key " + key + " was never " + version + " on its way to " + all);
    }
    return all;
  }

  private void order(Attempt first, Attempt second) {
    if (!first.equals(second)) {
      later.get(first).add(second);
    }
  }

  private void checkForCycles() {
    Map<Attempt, Integer> earlier = new HashMap<>();
    later
        .values()
        .forEach(
            successors ->
                successors.forEach(successor -> earlier.merge(successor, 1, Integer::sum)));
    Deque<Attempt> free =
        new ArrayDeque<>(
            committed.stream().filter(attempt -> !earlier.containsKey(attempt)).toList());
    while (!free.isEmpty()) {
      for (Attempt successor : later.get(free.remove())) {
        if (earlier.compute(successor, (unused, count) -> count == 1 ? null : count - 1) == null) {
          free.add(successor);
        }
      }
    }
    if (!earlier.isEmpty()) {
      throw new AssertionError("A dependency cycle holds up " + earlier.size() + " transactions");
    }
  }

  /**
   * Verifies what a power cut left: the acknowledged transactions, and others whole or not at all.
   */
  void checkSurvivor(Map<Integer, List<Long>> lists, Collection<Attempt> acknowledged) {
    lists.forEach(this::versions);
    Set<Long> found = lists.values().stream().flatMap(List::stream).collect(Collectors.toSet());
    Stream.concat(acknowledged.stream(), found.stream().map(writers::get))
        .distinct()
        .forEach(
            attempt -> {
              if (!attempt.appends.stream().allMatch(append -> found.contains(append.element()))) {
                throw new AssertionError("A power cut lost all or part of " + attempt.appends);
              }
            });
  }
}
