package dev.troth.itests.servers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.itests.database.TrappedDataSource;
import dev.troth.itests.support.Ports;
import dev.troth.itests.support.Postgres;
import dev.troth.testing.Folders;
import dev.troth.testing.Task;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What must hold in every server. Each test has keys of its own, so that one server serves all. */
public abstract class ServerScenarios {
  @RegisterExtension protected static final Postgres POSTGRES = new Postgres();
  protected static final int HTTP_PORT = Ports.free();

  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static boolean attempted;
  private static boolean installed;

  /** Configures the fresh server, starts it, and deploys the scenarios. */
  protected abstract void install() throws Exception;

  /** Starts the server again after its JVM was halted. */
  protected abstract void restart() throws Exception;

  /** Returns the directory in which the stores {@code troth} and {@code other} lie. */
  protected abstract Path data();

  protected boolean enforcesJtaTimeouts() {
    return false;
  }

  @BeforeEach
  void installOnce() throws Exception {
    if (!attempted) {
      attempted = true;
      POSTGRES.execute("create table keys (key text primary key)");
      install();
      patiently().untilAsserted(() -> call("committed", ""));
      installed = true;
    }
    assertThat(installed).as("the server was installed for the first test").isTrue();
  }

  @Test
  void commitsWithTheDatabaseInTwoPhases() {
    assertThat(preparesDuring("withDatabase", "both")).isEqualTo(1);
    assertCommitted("both", "{both=1}", 1);
  }

  @Test
  void rollsBackWithTheDatabase() {
    call("withDatabaseUndone", "undone");
    assertCommitted("undone", "{}", 0);
  }

  @Test
  void rollsBackWhenTheDatabaseVotesNo() {
    assertThat(send("POST", "/scenarios/trapped", "veto " + TrappedDataSource.VOTE_NO).body())
        .contains("RollbackException");
    assertCommitted("veto", "{}", 0);
  }

  @Test
  void commitsAloneInOnePhase() {
    assertThat(preparesDuring("storeAlone", "alone")).isZero();
    assertCommitted("alone", "{alone=1}", 0);
  }

  @Test
  void votesReadOnlyAndFreesItsLocks() {
    assertThat(preparesDuring("readBetweenDatabases", "read")).isZero();
    call("storeAlone", "read");
    assertCommitted("read", "{read=1}", 2);
  }

  @Test
  void aNewTransactionOutlivesTheRollbackOfTheSuspendedOne() {
    call("requiresNew", "new");
    assertCommitted("new", "{new-inner=1}", 0);
  }

  @Test
  void twoHandlesShareTheTransaction() {
    call("twoHandles", "shared");
    call("twoUnshareableHandles", "unshared");
    assertCommitted("shared", "{shared=6}", 1);
    assertCommitted("unshared", "{unshared=6}", 1);
  }

  @Test
  void twoFactoriesOfOneStoreShareTheTransaction() {
    call("twoFactories", "factories");
    assertCommitted("factories", "{factories=6}", 1);
  }

  @Test
  void oneAdapterServesTwoStores() {
    assertThat(preparesDuring("twoStores", "stores")).isEqualTo(1);
    assertCommitted("stores", "{stores=1}", 0);
    assertThat(call("committedInOther", "stores")).isEqualTo("{stores=1}");
  }

  @Test
  void aNestedRollbackLeavesTheContainersTransaction() {
    call("nestedRollback", "nested");
    assertCommitted("nested", "{nested-kept=1}", 1);
  }

  @Test
  void aTimeoutEndsALockWaitAndNothingOfItsTransactionStays() {
    String reason = call("timeoutInLockWait", "timeout");
    assertThat(reason.contains("timeout of 4000 ms"))
        .as("the adapter's own timeout ended it: %s", reason)
        .isNotEqualTo(enforcesJtaTimeouts());
    assertCommitted("timeout", "{timeout-held=1}", 0);
  }

  /** There are more timeouts than the pool has connections. */
  @Test
  void timeoutsDoNotDrainThePool() {
    for (String round : List.of("drain-a", "drain-b")) {
      Task.inParallel(12, thread -> call("timeoutInLockWait", round + thread));
    }
    call("twoFactories", "undrained");
    assertCommitted("undrained", "{undrained=6}", 1);
  }

  @Test
  void withNoTransactionOnlyAnExplicitOneWrites() {
    call("noTransaction", "none");
    assertCommitted("none", "{none-local=1}", 0);
  }

  @Test
  void aHandleNeverWritesOutsideItsTransaction() {
    call("handleAcrossTransactions", "across");
    assertCommitted("across", "{}", 0);
  }

  @Test
  void sixteenThreadsMoveMoneyAndEveryBalanceIsRight() {
    Map<String, Long> expected = new ConcurrentSkipListMap<>();
    Task.inParallel(
        16,
        thread -> {
          SplittableRandom random = new SplittableRandom(thread);
          for (int done = 0; done < 25; ) {
            String payer = "money" + random.nextInt(8);
            String payee = "money" + random.nextInt(8);
            if (Boolean.parseBoolean(
                call("transfer", "money-" + thread + "-" + done + " " + payer + " " + payee))) {
              expected.merge(payer, -5L, Long::sum);
              expected.merge(payee, 5L, Long::sum);
              done++;
            }
          }
        });
    assertCommitted("money", expected.toString(), 16 * 25);
  }

  @Test
  void afterADiskFailureTheStoreIsOpenedAgain() {
    call("twoStores", "healthy");
    Path obstacle = Folders.blockNextSegment(data().resolve("other"));
    call("largeWriteToOther", "failed");
    // Recovery fails more often than the pool has connections.
    for (int i = 0; i < 25; i++) {
      assertThat(send("POST", "/scenarios/twoStores", "failed-too").statusCode()).isEqualTo(500);
    }
    Folders.delete(obstacle);

    call("twoStores", "healed");

    assertCommitted("failed", "{}", 0);
    assertThat(call("committedInOther", "failed")).isEqualTo("{}");
    assertThat(call("committedInOther", "heal")).isEqualTo("{healed=1, healthy=1}");
  }

  @Test
  void aCommitThatFindsTheDiskFailedIsRepeatedOnceItWorks() {
    Path pause = data().resolve("paused");
    Task<?> committing =
        Task.call(
            () ->
                send(
                    "POST",
                    "/scenarios/trappedInOther",
                    "retried " + TrappedDataSource.PAUSE_AT_COMMIT + pause));
    patiently().until(() -> Files.exists(pause));
    Path obstacle = Folders.blockNextSegment(data().resolve("other"));
    call("largeWriteToOther", "spoiler");
    Folders.delete(pause);
    patiently().during(Duration.ofSeconds(2)).until(() -> POSTGRES.inDoubt() < 2);
    Folders.delete(obstacle);

    committing.result();

    patiently()
        .untilAsserted(
            () -> {
              assertThat(call("committedInOther", "retried")).isEqualTo("{retried=1}");
              assertCommitted("retried", "{}", 2);
            });
  }

  @Test
  void recoveryCommitsWhatWasDecidedBeforeTheHalt() throws Exception {
    haltAndRestart("decided", TrappedDataSource.HALT_AT_COMMIT);
    patiently().untilAsserted(() -> assertCommitted("decided", "{decided=1}", 2));
  }

  @Test
  void recoveryRollsBackWhatWasOnlyPrepared() throws Exception {
    haltAndRestart("prepared", TrappedDataSource.HALT_AFTER_PREPARE);
    patiently().untilAsserted(() -> assertCommitted("prepared", "{}", 0));
  }

  private void haltAndRestart(String key, String trap) throws Exception {
    assertThatThrownBy(() -> call("trapped", key + " " + trap))
        .isInstanceOf(UncheckedIOException.class);
    patiently().untilAsserted(this::assertStoreIsFreeWithOneBranchInDoubt);
    assertThat(POSTGRES.inDoubt()).isEqualTo(2);
    restart();
  }

  protected void assertStoreIsFreeWithOneBranchInDoubt() {
    try (Store store =
        Store.open(data().resolve("troth"), StoreOptions.builder().readOnly(true).build())) {
      assertThat(store.prepared()).hasSize(1);
      assertThat(store.check().problems()).isEmpty();
    }
  }

  protected static void assertCommitted(String prefix, String inStore, long rows) {
    assertThat(POSTGRES.inDoubt()).isZero();
    assertThat(call("committed", prefix)).isEqualTo(inStore);
    assertThat(POSTGRES.query("select count(*) from keys where key like '" + prefix + "%'"))
        .isEqualTo(rows);
  }

  /** A prepare and its outcome each put the branch's id into the store's log. */
  private long preparesDuring(String scenario, String key) {
    Set<String> before = branchesInLog();
    call(scenario, key);
    return branchesInLog().stream().filter(id -> !before.contains(id)).count();
  }

  private Set<String> branchesInLog() {
    Pattern global = Pattern.compile("xid:-?\\d+:[0-9a-f]+:");
    return Folders.files(data().resolve("troth"), ".log").stream()
        .flatMap(file -> global.matcher(new String(Folders.read(file), ISO_8859_1)).results())
        .map(MatchResult::group)
        .collect(Collectors.toSet());
  }

  /** Shows that {@link Archives#plainApplication} works, once it is deployed. */
  protected static void assertPlainApplicationWrites() {
    assertThat(send("POST", "/plain/", "").statusCode()).isEqualTo(200);
    assertCommitted("plain", "{plain=1}", 0);
  }

  protected static ConditionFactory patiently() {
    return await()
        .atMost(Duration.ofSeconds(90))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(500))
        .ignoreExceptions();
  }

  protected static String call(String scenario, String argument) {
    HttpResponse<String> response = send("POST", "/scenarios/" + scenario, argument);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return response.body();
  }

  protected static HttpResponse<String> send(String method, String path, String body) {
    try {
      return CLIENT.send(
          HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + HTTP_PORT + path))
              .method(method, HttpRequest.BodyPublishers.ofString(body))
              .timeout(Duration.ofMinutes(3))
              .build(),
          HttpResponse.BodyHandlers.ofString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
