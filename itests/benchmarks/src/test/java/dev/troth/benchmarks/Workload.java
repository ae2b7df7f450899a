package dev.troth.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** What is measured, and the multiple of the best peer's rate that Troth aims at. */
enum Workload {
  FORCE("Force a 160-byte overwrite", 1, 0),
  FORCED_1("Forced commit, 1 thread", 1, 1),
  FORCED_16("Forced commit, 16 threads", 16, 1.5),
  XA_1("Two-phase commit, 1 thread", 1, 1),
  XA_16("Two-phase commit, 16 threads", 16, 1.5),
  TRANSFERS("Two-phase transfers among 100 accounts, 16 threads", 16, 1),
  SOFT("Soft commit, 1 thread", 1, 1.5),
  LOAD("Load in soft commits of 1,000, then close", 1, 1.25),
  GET_1("Random get, 1 thread", 1, 1.5),
  GET_2("Random get, 2 threads", 2, 1.5),
  SCAN("Full scan", 1, 1);

  static final int ACCOUNTS = 100;

  private static final int GETS = 1000;

  final String title;
  final int threads;
  final double aim;

  Workload(String title, int threads, double aim) {
    this.title = title;
    this.threads = threads;
    this.aim = aim;
  }

  /** Does a little of the work, and returns how many of its units. */
  long step(Subject.Client client, int thread) throws Exception {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    byte[] own = Records.key(random.nextLong(Records.COUNT / threads) * threads + thread);
    switch (this) {
      case FORCE, FORCED_1, FORCED_16, SOFT -> client.commit(List.of(own), this != SOFT);
      case XA_1, XA_16 -> client.twoPhase(own);
      case TRANSFERS -> {
        int from = random.nextInt(ACCOUNTS);
        return client.transfer(
                account(from), account((from + random.nextInt(1, ACCOUNTS)) % ACCOUNTS))
            ? 1
            : 0;
      }
      case GET_1, GET_2 -> {
        client.get(random.longs(GETS, 0, Records.COUNT).mapToObj(Records::key).toList());
        return GETS;
      }
      case SCAN -> {
        assertThat(client.scan()).isEqualTo(Records.COUNT);
        return Records.COUNT;
      }
      case LOAD -> throw new IllegalStateException("A load needs a store of its own");
    }
    return 1;
  }

  static byte[] account(int number) {
    return Codec.INT.encode(number);
  }
}
