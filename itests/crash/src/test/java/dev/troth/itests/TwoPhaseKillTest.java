package dev.troth.itests;

import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.put;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.CheckReport;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.StoreFixture;
import dev.troth.xa.Coordinator;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TwoPhaseKillTest {
  private static EmbeddedPostgres postgres;

  @RegisterExtension final StoreFixture fixture = new StoreFixture(StoreFixture.impatient());
  @TempDir Path log;

  @BeforeAll
  static void startPostgres() throws IOException {
    postgres =
        EmbeddedPostgres.builder()
            .setServerConfig("listen_addresses", "127.0.0.1")
            .setServerConfig("max_prepared_transactions", "16")
            .setServerConfig("lock_timeout", "30s")
            .setPGStartupWait(Duration.ofMinutes(1))
            .start();
  }

  @AfterAll
  static void stopPostgres() throws IOException {
    postgres.close();
  }

  static Stream<Arguments> crashes() {
    return Arrays.stream(CrashPoint.values())
        .flatMap(point -> Stream.of(Arguments.of(point, true), Arguments.of(point, false)));
  }

  @ParameterizedTest(name = "{0}, store first: {1}")
  @MethodSource("crashes")
  void bothSidesAgreeAfterRecovery(CrashPoint point, boolean storeFirst) throws SQLException {
    String url = "jdbc:postgresql://127.0.0.1:" + postgres.getPort() + "/postgres?user=postgres";
    execute("drop table if exists payee; create table payee as select 0 as balance");
    put(fixture.store(), "payer", 100);
    fixture.close();

    ChildJvm.Result child =
        ChildJvm.run(Transfer.class, fixture.directory(), log, url, point, storeFirst);

    assertThat(child.exitCode()).as(child.output()).isEqualTo(Tripwire.HALTED);
    Store store = fixture.store();
    assertThat(store.prepared().size() == 1)
        .as("the store is in doubt")
        .isEqualTo(storeFirst ? point.firstInDoubt : point.secondInDoubt);
    assertThat(inDoubtInPostgres() == 1)
        .as("PostgreSQL is in doubt")
        .isEqualTo(storeFirst ? point.secondInDoubt : point.firstInDoubt);
    assertThat(decisions()).isEqualTo(point.isDecided() ? 1 : 0);

    try (Coordinator restarted = Transfer.coordinator(log, store, url)) {
      assertThat(store.prepared()).isEmpty();
      assertThat(inDoubtInPostgres()).isZero();
    }
    long moved = point.isDecided() ? 30 : 0;
    assertThat(accounts(store)).containsExactly(entry("payer", 100 - moved));
    assertThat(query("select balance from payee for update")).isEqualTo(moved);
    put(store, "payer", 0);
    assertThat(decisions()).isZero();
  }

  private long decisions() {
    try (Store decisions =
        Store.open(log.resolve("decisions"), StoreOptions.builder().readOnly(true).build())) {
      CheckReport report = decisions.check();
      assertThat(report.problems()).isEmpty();
      return report.records();
    }
  }

  private static long inDoubtInPostgres() throws SQLException {
    return query("select count(*) from pg_prepared_xacts");
  }

  private static void execute(String sql) throws SQLException {
    try (Connection connection = postgres.getPostgresDatabase().getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private static long query(String sql) throws SQLException {
    try (Connection connection = postgres.getPostgresDatabase().getConnection();
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      assertThat(rows.next()).isTrue();
      return rows.getLong(1);
    }
  }
}
