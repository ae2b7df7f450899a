package dev.troth.sync;

import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TableDefinition;
import dev.troth.internal.io.Require;
import dev.troth.internal.io.Text;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The serving side, which says what may be read and written. It does not know who asks: that is for
 * the link, such as ssh or TLS. Immutable, and may serve several links at once.
 */
public final class SyncServer {
  private final Store store;
  private final Predicate<String> readable;
  private final Predicate<String> writable;

  private SyncServer(Store store, Predicate<String> readable, Predicate<String> writable) {
    this.store = store;
    this.readable = readable;
    this.writable = writable;
  }

  /** Returns a server that offers no table yet. */
  public static SyncServer of(Store store) {
    return new SyncServer(Require.present(store, "The store"), table -> false, table -> false);
  }

  static SyncServer ofEverything(Store store) {
    return new SyncServer(Require.present(store, "The store"), table -> true, table -> true);
  }

  /** Returns a server that also lets a table be compared and pulled. */
  public SyncServer readOnly(String table) {
    return new SyncServer(
        store, readable.or(Require.name(table, "A table's name")::equals), writable);
  }

  /** Returns a server that also lets a table be changed, or created as the asking side has it. */
  public SyncServer readWrite(String table) {
    return new SyncServer(store, readOnly(table).readable, writable.or(table::equals));
  }

  /**
   * Answers one {@link Peer} until it closes the link, and closes both streams. It waits for as
   * long as they do, so give a socket a timeout.
   *
   * @throws SyncException if the link fails, or the peer asks for what it may not or makes no sense
   */
  public void serve(InputStream in, OutputStream out) {
    Wire wire = new Wire(in, out);
    try {
      while (wire.hasMore()) {
        if (Hello.readGreeting(wire) == Protocol.RUN) {
          serve(Hello.read(wire), wire);
        } else {
          describe(wire.readName(), wire);
        }
      }
    } catch (RuntimeException | Error e) {
      wire.abandon(e);
      throw e;
    }
    wire.close();
  }

  private void serve(Hello hello, Wire wire) {
    TableDefinition theirs = hello.table();
    TableDefinition ours = offered(theirs.name(), hello.writes()).orElse(theirs);
    // The kinds may differ, but bytes mean the same on both sides only if the codecs do.
    if (!ours.keyCodec().equals(theirs.keyCodec())
        || !ours.valueCodec().equals(theirs.valueCodec())) {
      throw new SyncException(
          "The serving side's table " + ours + " has other codecs than " + theirs, null);
    }
    try (Side side = new Side(store, ours, hello.span())) {
      new Responder(store, ours, hello, side, wire).run();
    }
  }

  private void describe(String name, Wire wire) {
    Optional<TableDefinition> table = offered(name, false);
    wire.writeNumber(table.isPresent() ? 1 : 0);
    table.ifPresent(present -> Hello.writeTable(present, wire));
    wire.flush();
  }

  /** Refuses a table that is not offered, and returns it if it exists. */
  private Optional<TableDefinition> offered(String name, boolean writes) {
    if (!readable.test(name) || (writes && !writable.test(name))) {
      throw new SyncException(
          "The serving side does not offer the table "
              + Text.quote(name)
              + (readable.test(name) ? " for writing" : ""),
          null);
    }
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.tables().stream().filter(table -> table.name().equals(name)).findAny();
    }
  }
}
