package dev.troth.itests.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** A real PostgreSQL on loopback, for the life of a test class. */
public final class Postgres extends Server {
  private EmbeddedPostgres server;
  private ProcessHandle postmaster;

  @Override
  public void start() throws IOException {
    server =
        EmbeddedPostgres.builder()
            .setDataDirectory(directory())
            .setCleanDataDirectory(false)
            .setPort(port())
            .setServerConfig("listen_addresses", "127.0.0.1")
            .setServerConfig("unix_socket_directories", "") // A kill would leave its lock file.
            .setServerConfig("max_prepared_transactions", "64")
            .setServerConfig("lock_timeout", "30s")
            .setPGStartupWait(Duration.ofMinutes(1))
            .start();
    postmaster =
        ProcessHandle.of(Long.parseLong(Files.readAllLines(pidFile()).get(0))).orElseThrow();
  }

  @Override
  public void stop() throws IOException {
    if (server != null) {
      server.close();
      server = null;
      awaitExit(postmaster);
    }
  }

  @Override
  public void kill() throws IOException {
    List<ProcessHandle> all =
        Stream.concat(Stream.of(postmaster), postmaster.descendants()).toList();
    all.forEach(ProcessHandle::destroyForcibly);
    all.forEach(Postgres::awaitExit);
    Files.delete(pidFile()); // PostgreSQL would take a zombie for a running server.
    stop();
  }

  private Path pidFile() {
    return directory().resolve("postmaster.pid");
  }

  /** In a container, an orphan may stay a zombie: it counts as alive, but has no command. */
  private static void awaitExit(ProcessHandle process) {
    Waiting.until(() -> !process.isAlive() || process.info().command().isEmpty());
  }

  public String url() {
    return url(port());
  }

  public static String url(int port) {
    return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=postgres";
  }

  public long inDoubt() {
    return query("select count(*) from pg_prepared_xacts");
  }

  public void execute(String sql) {
    try (Connection connection = server.getPostgresDatabase().getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    } catch (SQLException e) {
      throw new AssertionError(sql, e);
    }
  }

  /** Returns the number that a query gives. */
  public long query(String sql) {
    try (Connection connection = server.getPostgresDatabase().getConnection();
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      assertThat(rows.next()).isTrue();
      return rows.getLong(1);
    } catch (SQLException e) {
      throw new AssertionError(sql, e);
    }
  }
}
