package dev.troth.internal.page;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;

/** A number for each of many pages, at eight bytes a page. Zero stands for none. */
final class PageNumbers {
  private static final int PER_CHUNK = 256;

  private final Map<Long, long[]> chunks = new HashMap<>();

  long get(long id) {
    long[] chunk = chunks.get(id / PER_CHUNK);
    return chunk == null ? 0 : chunk[(int) (id % PER_CHUNK)];
  }

  void set(long id, long number) {
    if (number != get(id)) {
      chunk(id)[(int) (id % PER_CHUNK)] = number;
    }
  }

  /** Makes sure that setting a page's number will need no heap for its chunk. */
  void reserve(long id) {
    chunk(id);
  }

  private long[] chunk(long id) {
    return chunks.computeIfAbsent(id / PER_CHUNK, unused -> new long[PER_CHUNK]);
  }

  LongStream numbers() {
    return chunks.values().stream().flatMapToLong(Arrays::stream).filter(number -> number != 0);
  }
}
