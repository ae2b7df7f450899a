package dev.troth.itests.outages;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.itests.support.Postgres;
import dev.troth.itests.support.Server;
import dev.troth.itests.support.Waiting;
import dev.troth.testing.Seeds;
import dev.troth.testing.Tables;
import dev.troth.xa.Coordinator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * The orders example, unchanged, with a real PostgreSQL and a real Artemis that keep failing. The
 * seed fixes the faults and after how many orders each comes, but not the instruction that it hits.
 */
@Tag(Seeds.TAG)
class OrderIntakeTest {
  @RegisterExtension static final Postgres POSTGRES = new Postgres();
  @RegisterExtension static final Artemis ARTEMIS = new Artemis();

  private static final int ORDERS = 2_000;

  /** The last orders see no fault, so the program must recover from the last one by itself. */
  private static final int CALM_ORDERS = 100;

  private enum Fault {
    KILL_PROGRAM(6),
    FILL_HEAP(8),
    RESTART_DATABASE(2),
    KILL_DATABASE(2),
    RESTART_BROKER(2),
    KILL_BROKER(2);

    final int times;

    Fault(int times) {
      this.times = times;
    }
  }

  @Test
  @Timeout(value = 15, unit = TimeUnit.MINUTES)
  void everyOrderEndsUpExactlyOnceEverywhere(@TempDir Path homes) {
    Seeds.run(1, seed -> run(new Random(seed), Files.createTempDirectory(homes, "run")));
  }

  private static void run(Random random, Path home) throws Exception {
    Map<Long, String> orders = new TreeMap<>();
    for (long order = 1; order <= ORDERS; order++) {
      orders.put(order, "item " + random.nextInt(20));
    }
    // No key, which would hide a second delivery.
    POSTGRES.execute(
        "drop table if exists sales; create table sales (order_number bigint, item text)");
    ARTEMIS.offer("orders", "order", orders);

    try (IntakeProcess program =
        new IntakeProcess(
            home, POSTGRES.url(), Artemis.url(ARTEMIS.port()), Path.of("target", "intake.log"))) {
      List<Fault> faults = shuffledFaults(random);
      int[] moments = random.ints(faults.size(), 1, ORDERS - CALM_ORDERS).sorted().toArray();
      for (int i = 0; i < moments.length; i++) {
        awaitSales(program, moments[i]);
        Thread.sleep(random.nextInt(30));
        System.out.println(
            Instant.now() + " " + faults.get(i) + " after " + moments[i] + " orders");
        inject(faults.get(i), program, random);
      }
      awaitSales(program, ORDERS);
      Waiting.until(
          () -> ARTEMIS.count("orders") == 0 && ARTEMIS.inDoubt() == 0 && POSTGRES.inDoubt() == 0);
      Thread.sleep(3_000); // A few rounds of its recovery.
      program.supervise();
    }

    assertThat(POSTGRES.query("select count(*) from sales")).isEqualTo(ORDERS);
    assertThat(POSTGRES.query("select count(distinct order_number) from sales")).isEqualTo(ORDERS);
    assertThat(ARTEMIS.drain("confirmations")).containsExactlyInAnyOrderElementsOf(orders.keySet());
    assertStoreHolds(orders, home);
  }

  private static List<Fault> shuffledFaults(Random random) {
    List<Fault> faults = new ArrayList<>();
    for (Fault fault : Fault.values()) {
      faults.addAll(Collections.nCopies(fault.times, fault));
    }
    Collections.shuffle(faults, random);
    return faults;
  }

  private static void inject(Fault fault, IntakeProcess program, Random random) throws Exception {
    switch (fault) {
      case KILL_PROGRAM -> program.killAndStart();
      case FILL_HEAP -> program.fillHeap(random.nextInt(10, 500));
      case RESTART_DATABASE, RESTART_BROKER -> {
        Server server = fault == Fault.RESTART_DATABASE ? POSTGRES : ARTEMIS;
        server.stop();
        server.start();
      }
      case KILL_DATABASE, KILL_BROKER -> {
        Server server = fault == Fault.KILL_DATABASE ? POSTGRES : ARTEMIS;
        server.kill();
        server.start();
      }
    }
  }

  private static void awaitSales(IntakeProcess program, int count) {
    // Each look at the database takes as much of the machine as an order does.
    Waiting.patiently()
        .pollInterval(Duration.ofMillis(150))
        .until(
            () -> {
              program.supervise();
              return sales() >= count;
            });
  }

  private static long sales() {
    return POSTGRES.query("select count(*) from sales");
  }

  private static void assertStoreHolds(Map<Long, String> orders, Path home) {
    try (Store store = Store.open(home.resolve("store"));
        Snapshot snapshot = store.snapshot()) {
      assertThat(store.prepared()).isEmpty();
      assertThat(store.check().problems()).isEmpty();
      var items = TableSpec.tree("orders", Codec.LONG, Codec.STRING);
      var sold = TableSpec.tree("sold", Codec.STRING, Codec.LONG);
      assertThat(Tables.drain(snapshot.table(items).scan())).isEqualTo(orders);
      assertThat(Tables.drain(snapshot.table(sold).scan()))
          .isEqualTo(orders.values().stream().collect(groupingBy(item -> item, counting())));
    }
    // With no resource manager it can settle nothing, and so shows what the program has left.
    try (Coordinator coordinator = Coordinator.start(home.resolve("coordinator"))) {
      assertThat(coordinator.unsettled()).isEmpty();
    }
  }
}
