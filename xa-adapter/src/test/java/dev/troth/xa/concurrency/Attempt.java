package dev.troth.xa.concurrency;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What one run of a top-level transaction did, or one of its children. An element is appended once
 * in a whole history, so a list tells who wrote it and in which order.
 */
final class Attempt {
  /** A key that was absent reads as an empty list. */
  record Read(int key, List<Long> list) {}

  record Append(int key, long element) {}

  final List<Read> reads = new ArrayList<>();
  final List<Append> appends = new ArrayList<>();

  /** What its rolled-back children did. Their locks are gone, so their reads fix no order. */
  final List<Attempt> undone = new ArrayList<>();

  volatile boolean committed;

  /** Takes over what a child did. */
  synchronized void adopt(Attempt child) {
    if (child.committed) {
      reads.addAll(child.reads);
      appends.addAll(child.appends);
      undone.addAll(child.undone);
    } else {
      undone.add(child);
    }
  }

  /** Returns this and its rolled-back descendants. */
  Stream<Attempt> family() {
    return Stream.concat(Stream.of(this), undone.stream().flatMap(Attempt::family));
  }
}
