package dev.troth.errors;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.OutcomeUnknownException;
import dev.troth.PreparedTransaction;
import dev.troth.Store;
import dev.troth.Transaction;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.FullHeap;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.Tables;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The heap is really full, in a JVM of its own. There even a call that allocates nothing can fail,
 * the first time that it is linked.
 */
class FullHeapTest {
  private static final int BATCH = 150;
  private static final List<String> FLAGS = List.of("-Xmx20m", "-XX:+UseSerialGC");

  @TempDir Path directory;

  static final class Caller {
    public static void main(String[] arguments) throws Exception {
      Path directory = Path.of(arguments[0]);
      String call = arguments[1];
      int spareBytes = Integer.parseInt(arguments[2]);
      Store store = Store.open(directory);
      Transaction tx = store.begin();
      IntStream.range(0, BATCH).forEach(key -> tx.table(BLOBS).put(key, new byte[5000]));
      byte[] attachment = {};
      Runnable action =
          switch (call) {
            case "commit" -> tx::commit;
            case "prepare" -> () -> tx.prepare("id", attachment);
            case "resolve" -> tx.prepare("id", attachment)::commit;
            default -> {
              tx.commit();
              yield store::close;
            }
          };
      Throwable thrown = null;
      FullHeap.fill(spareBytes);
      try {
        action.run();
      } catch (RuntimeException | Error e) {
        thrown = e;
      }
      FullHeap.release();
      if (call.equals("close")) {
        thrown = null; // The batch was committed before, and the next open must finish the close.
      } else {
        tx.close();
        store.close();
      }
      verify(directory, call, thrown);
      System.out.println("verified");
    }

    private static void verify(Path directory, String call, Throwable thrown) {
      try (Store store = Store.open(directory, StoreFixture.impatient().build())) {
        boolean inDoubt = !store.prepared().isEmpty();
        boolean tookEffect = call.equals("prepare") ? inDoubt : !inDoubt && size(store) > 0;
        if (!(thrown instanceof OutcomeUnknownException)) {
          assertThat(tookEffect).as("took effect, and threw %s", thrown).isEqualTo(thrown == null);
        }
        store.prepared().forEach(PreparedTransaction::commit);
        assertThat(size(store)).isEqualTo(tookEffect || call.equals("resolve") ? BATCH : 0);
        assertThat(store.check().problems()).isEmpty();
        Tables.prepare(store, "again", "a", 1).commit();
      }
    }

    private static long size(Store store) {
      return store.call(tx -> tx.table(BLOBS).size());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"commit", "prepare", "resolve", "close"})
  void aCallGivesItsTrueOutcomeAndTheStoreOpensAgain(String call) {
    for (int spareBytes : new int[] {0, 60_000, 700_000}) {
      assertVerified(Caller.class, directory.resolve("store" + spareBytes), call, spareBytes);
    }
  }

  static final class Bystander {
    public static void main(String[] arguments) throws Exception {
      try (Store store = Store.open(Path.of(arguments[0]))) {
        BlockingQueue<Long> delivered = new LinkedBlockingQueue<>();
        store.handle("handler", (id, payload) -> delivered.add(id));
        Tables.put(store, "a", 1);
        Transaction expiring = store.begin(Duration.ofMillis(1500));
        expiring.table(ACCOUNTS).put("a", 2L);
        Set<String> threads = threads();
        Thread.sleep(1);
        FullHeap.fill(0);
        Thread.sleep(3000); // Long enough for the idle log's mark, and for the time limit.
        FullHeap.release();
        assertThat(threads()).isEqualTo(threads).hasSize(4);
        Tables.put(store, "a", 3);
        assertThat(expiring.state()).isEqualTo(Transaction.State.TIMED_OUT);
        store.run(tx -> tx.afterCommit("handler", new byte[0]));
        assertThat(delivered.poll(1, TimeUnit.MINUTES)).isNotNull();
        System.out.println("verified");
      }
    }

    private static Set<String> threads() {
      return Thread.getAllStackTraces().keySet().stream()
          .map(Thread::getName)
          .filter(name -> name.startsWith("troth-"))
          .collect(Collectors.toSet());
    }
  }

  @Test
  void anIdleStoreOutlastsAHeapThatOthersFill() {
    assertVerified(Bystander.class, directory);
  }

  private static void assertVerified(Class<?> main, Object... arguments) {
    ChildJvm.Result result = ChildJvm.run(ChildJvm.command(FLAGS, main, arguments));
    assertThat(result.output()).as("%s", Arrays.asList(arguments)).contains("verified");
  }
}
