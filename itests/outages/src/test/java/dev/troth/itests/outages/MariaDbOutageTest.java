package dev.troth.itests.outages;

import org.junit.jupiter.api.extension.RegisterExtension;
import org.mariadb.jdbc.MariaDbDataSource;

class MariaDbOutageTest extends OutageMatrix {
  @RegisterExtension static final MariaDb MARIADB = new MariaDb();

  @Override
  Participant participant() throws Exception {
    return new DatabaseParticipant(MARIADB, port -> new MariaDbDataSource(MariaDb.url(port)));
  }
}
