package dev.troth.ra;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.ActionHandler;
import dev.troth.OutcomeUnknownException;
import dev.troth.PendingAction;
import dev.troth.TrothException;
import dev.troth.testing.EveryKind;
import dev.troth.testing.QuietLog;
import dev.troth.testing.Task;
import jakarta.resource.spi.ManagedConnection;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import javax.transaction.xa.XAResource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(QuietLog.class)
public class KindsThroughAdapterTest extends AdapterTestBase {
  private final BlockingQueue<byte[]> delivered = new LinkedBlockingQueue<>();

  @BeforeEach
  void configure() {
    factory.setOperations(EveryKind.Times.class.getName() + ", " + FailsOnce.class.getName());
    factory.setWriteSetBytes("16KB");
  }

  @Test
  void everyKindOfWriteCommitsInABranchAndItsActionReachesTheHandler() throws Exception {
    TrothConnectionFactory connections = factory.createConnectionFactory();
    ManagedConnection connection = connect();
    XAResource resource = connection.getXAResource();
    resource.start(xid, XAResource.TMNOFLAGS);
    EveryKind.write(handle(connection));
    resource.end(xid, XAResource.TMSUCCESS);
    resource.prepare(xid);
    assertThat(connections.pendingActions()).isEmpty();
    resource.commit(xid, false);
    EveryKind.verify(handle(connection));
    assertThat(connections.pendingActions())
        .singleElement()
        .returns(EveryKind.HANDLER, PendingAction::handler);
    connections.handle(EveryKind.HANDLER, (id, payload) -> delivered.add(payload));
    assertThat(delivered.take()).containsExactly(3);
  }

  @Test
  void aHandlerFollowsItsStoreThroughAReopeningUntilItIsClosed() throws Exception {
    TrothConnectionFactory connections = factory.createConnectionFactory();
    ActionHandler.Registration registration =
        connections.handle(EveryKind.HANDLER, (id, payload) -> delivered.add(payload));
    failStore(connections);
    try (TrothConnection connection = connections.getConnection()) {
      connection.run(EveryKind::write);
    }
    assertThat(delivered.take()).containsExactly(3);
    registration.close();
    failStore(connections);
    try (TrothConnection connection = connections.getConnection()) {
      connection.run(work -> work.afterCommit(EveryKind.HANDLER, new byte[0]));
    }
    assertThat(connections.pendingActions())
        .singleElement()
        .returns(false, PendingAction::hasHandler);
  }

  @Test
  void aHandlerKeepsItsRegistrarsClassLoaderWhoeverReopensTheStore() throws Exception {
    TrothConnectionFactory connections = factory.createConnectionFactory();
    ClassLoader application = new ClassLoader() {};
    CompletableFuture<ClassLoader> seen = new CompletableFuture<>();
    Task.run(
            () -> {
              Thread.currentThread().setContextClassLoader(application);
              connections.handle(
                  "curious",
                  (id, payload) -> seen.complete(Thread.currentThread().getContextClassLoader()));
            })
        .result();
    failStore(connections);

    try (TrothConnection connection = connections.getConnection()) {
      connection.run(work -> work.afterCommit("curious", new byte[0]));
    }

    assertThat(seen.get()).isSameAs(application);
  }

  @Test
  void stoppingDoesNotWaitForEverForAHandlerThatWantsAConnection() throws Exception {
    TrothConnectionFactory connections = factory.createConnectionFactory();
    AtomicReference<Throwable> refusal = new AtomicReference<>();
    connections.handle(
        "greedy",
        (id, payload) -> {
          delivered.add(payload);
          while (refusal.get() == null) {
            refusal.set(catchThrowable(() -> connections.getConnection().close()));
          }
        });
    try (TrothConnection connection = connections.getConnection()) {
      connection.run(work -> work.afterCommit("greedy", new byte[0]));
    }
    delivered.take();
    adapter.stop();
    assertThat(refusal.get()).isInstanceOf(TrothException.class);
  }

  private static void failStore(TrothConnectionFactory connections) {
    try (TrothConnection connection = connections.getConnection()) {
      assertThatThrownBy(
              () ->
                  connection.run(
                      work -> {
                        work.table(ACCOUNTS).put("a", 1L);
                        work.table(ACCOUNTS).apply("a", new FailsOnce(), 1);
                        FailsOnce.ARMED.set(true);
                      }))
          .isInstanceOf(OutcomeUnknownException.class);
    }
  }

  /** Stops the store by failing at a commit, and lets it recover. */
  public static final class FailsOnce extends EveryKind.Times {
    static final AtomicBoolean ARMED = new AtomicBoolean();

    @Override
    public String name() {
      return "fails once";
    }

    @Override
    public Long apply(Long value, Integer factor) {
      if (ARMED.getAndSet(false)) {
        throw new IllegalStateException("armed");
      }
      return value;
    }
  }
}
