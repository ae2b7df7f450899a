package dev.troth.sync;

import dev.troth.InvalidStateException;
import dev.troth.Store;
import dev.troth.TableDefinition;
import dev.troth.internal.io.Cleanup;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Threads;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import java.util.function.Function;

/** A link to another store, for any number of runs, one at a time. For one thread at a time. */
public final class Peer implements AutoCloseable {
  private final Wire wire;
  private final Runnable onClose;
  private boolean closed;

  private Peer(Wire wire, Runnable onClose) {
    this.wire = wire;
    this.onClose = onClose;
  }

  /**
   * Takes over two streams whose other ends a {@link SyncServer} serves. A run waits for as long as
   * they do, so give a socket a timeout.
   */
  public static Peer over(InputStream in, OutputStream out) {
    return new Peer(new Wire(in, out), () -> {});
  }

  /**
   * Links to a store in this JVM, all of whose tables may be read and written. It takes a thread.
   */
  public static Peer local(Store store) {
    SyncServer server = SyncServer.ofEverything(store);
    Conduit requests = new Conduit();
    Conduit responses = new Conduit();
    // Whatever it throws has been sent to the asking side, or was caused by it.
    FutureTask<Void> serving =
        new FutureTask<>(() -> server.serve(requests.input(), responses.output()), null);
    Thread thread = new Thread(serving, "troth-sync");
    thread.setDaemon(true);
    thread.start();
    return new Peer(
        new Wire(responses.input(), requests.output()),
        () -> Threads.join(thread, Duration.ofSeconds(1), () -> {}));
  }

  /**
   * Asks what the peer's table of a name is, for a tool that has no spec of it. Gives nothing if
   * there is none.
   *
   * @throws SyncException if the peer does not offer that table, or the link fails
   */
  public Optional<TableDefinition> table(String name) {
    Require.name(name, "A table's name");
    return use(
        link -> {
          Hello.greet(link, Protocol.DESCRIBE);
          link.writeName(name);
          link.flush();
          return link.readInt(1, "a flag") == 0
              ? Optional.empty()
              : Optional.of(Hello.readTable(link)).filter(table -> table.name().equals(name));
        });
  }

  /** Closes the streams. Closing twice does nothing. */
  @Override
  public void close() {
    if (!closed) {
      closed = true;
      try {
        wire.close();
      } finally {
        onClose.run();
      }
    }
  }

  /**
   * Runs an exchange. After a failure nobody knows where in a message the link is, so it is closed.
   */
  <T> T use(Function<Wire, T> exchange) {
    if (closed) {
      throw new InvalidStateException("The link to the peer is closed; make a new one");
    }
    try {
      return exchange.apply(wire);
    } catch (RuntimeException | Error e) {
      Cleanup.after(e, this);
      throw e;
    }
  }
}
