package dev.troth.itests;

import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.put;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Store;
import dev.troth.itests.support.Postgres;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.StoreFixture;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A transfer from the store to PostgreSQL, halted at each point and then recovered. */
abstract class KillScenario {
  @RegisterExtension static final Postgres POSTGRES = new Postgres();

  @RegisterExtension final StoreFixture fixture = new StoreFixture(StoreFixture.impatient());
  @TempDir Path log;

  /** Returns the main class of the process that transfers and halts. */
  abstract Class<?> program();

  /** Counts the decisions in the coordinator's log, which is closed. */
  abstract long decisions();

  /** Starts the coordinator again, and closes it once it has settled what it left. */
  abstract void recover(Store store) throws Exception;

  static Stream<Arguments> crashes() {
    return Arrays.stream(CrashPoint.values())
        .flatMap(point -> Stream.of(Arguments.of(point, true), Arguments.of(point, false)));
  }

  @ParameterizedTest(name = "{0}, store first: {1}")
  @MethodSource("crashes")
  void bothSidesAgreeAfterRecovery(CrashPoint point, boolean storeFirst) throws Exception {
    String url = POSTGRES.url();
    POSTGRES.execute("drop table if exists payee; create table payee as select 0 as balance");
    put(fixture.store(), "payer", 100);
    fixture.close();

    ChildJvm.Result child =
        ChildJvm.run(program(), fixture.directory(), log, url, point, storeFirst);

    assertThat(child.exitCode()).as(child.output()).isEqualTo(Tripwire.HALTED);
    Store store = fixture.store();
    assertThat(store.prepared().size() == 1)
        .as("the store is in doubt")
        .isEqualTo(storeFirst ? point.firstInDoubt : point.secondInDoubt);
    assertThat(POSTGRES.inDoubt() == 1)
        .as("PostgreSQL is in doubt")
        .isEqualTo(storeFirst ? point.secondInDoubt : point.firstInDoubt);
    assertThat(decisions()).isEqualTo(point.isDecided() ? 1 : 0);

    recover(store);

    assertThat(store.prepared()).isEmpty();
    assertThat(POSTGRES.inDoubt()).isZero();
    long moved = point.isDecided() ? 30 : 0;
    assertThat(accounts(store)).containsExactly(entry("payer", 100 - moved));
    assertThat(POSTGRES.query("select balance from payee for update")).isEqualTo(moved);
    put(store, "payer", 0);
    assertThat(decisions()).isZero();
  }
}
