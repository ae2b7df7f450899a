package dev.troth.ra;

import dev.troth.InvalidStateException;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.Workspace;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Work on a store inside the transaction that the server has enlisted this connection in. {@link
 * #begin} always begins a child of that transaction. Thread-safe.
 *
 * <p>Nothing commits by itself. With no transaction, a write, {@link #begin} or {@link #savepoint}
 * throws {@link InvalidStateException}, and each read, cursor or input stream is a short
 * transaction of its own. Once the connection is closed, or the server has taken it back, every
 * call throws that exception. Children, savepoints and the streams that were opened in a
 * transaction belong to it, and last as long as it does.
 *
 * <p>After a disk failure calls throw {@link dev.troth.StoreFailedException} until the server takes
 * the connection back. Close it and get another, which opens the store again.
 */
public interface TrothConnection extends Workspace, AutoCloseable {
  /**
   * Takes a snapshot of everything committed so far. It does not show the writes of the present
   * transaction, and is closed with this connection at the latest.
   */
  Snapshot snapshot();

  /** Like {@link #call}, for work that has no result. */
  void run(Consumer<? super Workspace> work);

  /**
   * Runs {@code work} in a local transaction and commits it, with the retries and failures of
   * {@link Store#call}. This is the way to write where there is no JTA transaction, or no server.
   *
   * <p>Meanwhile this connection, which the work is given, stands for that transaction, and cannot
   * be enlisted in another. The transaction has no timeout. It is rolled back if the work throws,
   * or the connection is closed or taken back.
   *
   * @throws InvalidStateException inside the server's transaction, from which the work would
   *     escape, or inside another local one
   */
  <T extends @Nullable Object> T call(Function<? super Workspace, ? extends T> work);

  /**
   * Closes the cursors and snapshots, and gives the connection back. Its writes stay in the
   * server's transaction. Closing twice does nothing.
   */
  @Override
  void close();
}
