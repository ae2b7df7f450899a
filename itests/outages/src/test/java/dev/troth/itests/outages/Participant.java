package dev.troth.itests.outages;

import dev.troth.itests.support.Server;
import dev.troth.xa.RecoverySource;
import java.util.List;
import javax.transaction.xa.XAResource;

/** A server as a resource manager, in which each transaction records its own number. */
interface Participant {

  /** A connection, and the work that it does once its resource is enlisted. */
  record Client(XAResource resource, Work work, AutoCloseable connection) {}

  interface Work {
    void run() throws Exception;
  }

  Server server();

  RecoverySource recoverySource(int port) throws Exception;

  Client connect(int port, long number) throws Exception;

  /** Asserts that of the numbers that were connected, just these have committed, once each. */
  void assertCommitted(List<Long> numbers) throws Exception;

  int inDoubt() throws Exception;

  /** Works around a fault of the server's own, once recovery has settled a cut. */
  default void repairAfterCut() throws Exception {}
}
