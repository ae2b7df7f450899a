package dev.troth.itests.outages;

import dev.troth.itests.support.Postgres;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.postgresql.xa.PGXADataSource;

class PostgresOutageTest extends OutageMatrix {
  @RegisterExtension static final Postgres POSTGRES = new Postgres();

  @Override
  Participant participant() throws Exception {
    return new DatabaseParticipant(
        POSTGRES,
        port -> {
          PGXADataSource source = new PGXADataSource();
          source.setUrl(Postgres.url(port));
          return source;
        });
  }
}
