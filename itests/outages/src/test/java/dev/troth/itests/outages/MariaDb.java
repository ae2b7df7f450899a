package dev.troth.itests.outages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.extension.ExtensionContext;

/** The MariaDB that is installed on this machine, with data of its own. Skips tests if none is. */
final class MariaDb extends ChildServer {
  private static final String MISSING =
      "SKIPPED: the tests with a real MariaDB, because mariadbd is not on the PATH or in /usr/sbin";

  static String url(int port) {
    return "jdbc:mariadb://127.0.0.1:" + port + "/test?user=root&createDatabaseIfNotExist=true";
  }

  @Override
  public void beforeAll(ExtensionContext context) throws Exception {
    if (program().isEmpty()) {
      // The build sends System.err to a file.
      new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8).println(MISSING);
      abort(MISSING);
    }
    super.beforeAll(context);
    stop(); // InnoDB cannot recover from a kill until its new files have been written out once.
    start();
  }

  /** With no accounts it needs no system tables, so an empty directory is a whole installation. */
  @Override
  ProcessBuilder command() throws Exception {
    return new ProcessBuilder(
        program().orElseThrow().toString(),
        "--no-defaults",
        "--user=" + System.getProperty("user.name"),
        "--datadir=" + Files.createDirectories(directory().resolve("data")),
        "--socket=",
        "--bind-address=127.0.0.1",
        "--port=" + port(),
        "--skip-grant-tables",
        "--skip-name-resolve",
        "--innodb-log-file-size=8M");
  }

  @Override
  void probe() throws SQLException {
    DriverManager.getConnection(url(port())).close();
  }

  private static Optional<Path> program() {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(System.getenv("PATH") + File.pathSeparator + "/usr/sbin")
        .map(folder -> Path.of(folder, "mariadbd"))
        .filter(Files::isExecutable)
        .findFirst();
  }
}
