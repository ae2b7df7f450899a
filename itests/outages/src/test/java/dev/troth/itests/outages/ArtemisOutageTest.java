package dev.troth.itests.outages;

import org.junit.jupiter.api.extension.RegisterExtension;

class ArtemisOutageTest extends OutageMatrix {
  @RegisterExtension static final Artemis ARTEMIS = new Artemis();

  @Override
  Participant participant() throws Exception {
    return new BrokerParticipant(ARTEMIS);
  }
}
