package dev.troth.compatibility;

import static dev.troth.compatibility.Format1.BULK;
import static dev.troth.compatibility.Format1.CLEARED;
import static dev.troth.compatibility.Format1.DIGESTS;
import static dev.troth.compatibility.Format1.DROPPED;
import static dev.troth.compatibility.Format1.HASH;
import static dev.troth.compatibility.Format1.HIGHEST_ID;
import static dev.troth.compatibility.Format1.OWN;
import static dev.troth.compatibility.Format1.RECORDS;
import static dev.troth.compatibility.Format1.TREE;
import static dev.troth.compatibility.Format1.TUPLES;
import static dev.troth.compatibility.Format1.bulk;
import static dev.troth.compatibility.Format1.bytes;
import static dev.troth.compatibility.Format1.first;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.troth.Outcome;
import dev.troth.PreparedTransaction;
import dev.troth.Range;
import dev.troth.Restore;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.cli.Main;
import dev.troth.compatibility.Format1.Model;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.EveryKind;
import dev.troth.testing.Folders;
import dev.troth.testing.Tables;
import dev.troth.testing.Task;
import dev.troth.xa.Coordinator;
import dev.troth.xa.RecoverySource;
import dev.troth.xa.XaSession;
import dev.troth.xa.XaStore;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/**
 * Wrote the saved stores of format 1, and is the pattern for saving a later format beside them.
 * Takes an empty directory, and halts when it is done.
 */
final class SaveStores {
  /**
   * Small enough for a write set to spill and a segment to fill, and too large for a checkpoint.
   */
  private static final StoreOptions OPTIONS =
      StoreOptions.builder().writeSetBytes(16 << 10).checkpointBytes(128 << 10).build();

  private record Id(int getFormatId, String global, String qualifier) implements Xid {
    @Override
    public byte[] getGlobalTransactionId() {
      return global.getBytes(UTF_8);
    }

    @Override
    public byte[] getBranchQualifier() {
      return qualifier.getBytes(UTF_8);
    }
  }

  private SaveStores() {}

  public static void main(String[] args) throws Exception {
    Path home = Path.of(args[0]);
    Path closed = home.resolve("closed");
    try (Store store = Store.open(closed, OPTIONS)) {
      writeEarly(store);
    }
    try (Store store =
        Store.open(closed, OPTIONS.toBuilder().archiveDirectory(home.resolve("archive")).build())) {
      store.backup(home.resolve("backup"));
      writeLate(store);
      Folders.copy(closed, home.resolve("killed"));
    }
    Restore.from(home.resolve("backup")).into(home.resolve("restored"));
    ChildJvm.command(List.of(), Main.class, "dump", closed)
        .redirectOutput(home.resolve("store.dump").toFile())
        .start()
        .waitFor();
    haltInTwoPhaseCommit(home.resolve("distributed"));
  }

  private static void writeEarly(Store store) {
    Model first = first();
    store.run(tx -> first.tables.keySet().forEach(spec -> putAll(tx, spec, first)));
    store.run(tx -> tx.table(RECORDS).append(new byte[0]));
    store.run(
        tx -> {
          tx.table(RECORDS).remove(HIGHEST_ID);
          tx.table(RECORDS).remove(5L);
          tx.afterCommit("mail", bytes(1, 10));
          tx.afterCommit("mail", bytes(2, 10));
        });

    Transaction locking = store.begin();
    Table<String, Long> tree = locking.table(TREE);
    tree.put("in doubt", 1L);
    tree.get("account 1");
    tree.apply("account 2", new EveryKind.Times(), 2);
    tree.remove("account 3");
    tree.getForUpdate("account 4");
    tree.add("counter", 5);
    Tables.drain(locking.table(DIGESTS).scan(Range.closed(10, 20)));
    locking.table(TUPLES).size();
    locking.afterCommit("mail", bytes(4, 10));
    locking.prepare("locking", bytes(9, 30));

    Transaction bulky = store.begin();
    bulk().forEach(bulky.table(BULK)::put);
    bulky.prepare("bulky", new byte[0]);

    prepare(store, "settled later");
    prepare(store, "forced to commit").force(Outcome.COMMIT);
    prepare(store, "forgotten later").force(Outcome.ROLLBACK);
  }

  /** Logs each type of entry and of change. */
  private static void writeLate(Store store) throws XAException {
    store.run(tx -> tx.table(RECORDS).append(bytes(204, 40_000)));
    store.run(
        tx -> {
          tx.table(TREE).remove("account 10");
          tx.table(TREE).add("account 20", 5);
          tx.table(TREE).apply("account 30", new EveryKind.Times(), 3);
          tx.table(DIGESTS).put(0, "changed");
          tx.table(HASH).write(new UUID(1, -1), 70, bytes(71, 30));
          tx.table(OWN).put(1L, 2L);
          tx.table(CLEARED).clear();
          tx.drop(DROPPED.name());
          tx.afterCommit("mail", bytes(3, 10));
        });
    store.pendingActions().get(0).discard();
    store.prepared("settled later").orElseThrow().commit();
    store.forcedOutcomes().get(1).forget();
    prepare(store, "settled at once").commit();
    prepare(store, "rolled back").rollback();
    prepare(store, "forced to roll back").force(Outcome.ROLLBACK);

    try (XaSession session = XaStore.of(store).session()) {
      Xid xid = new Id(7, "global", "branch");
      session.xaResource().start(xid, XAResource.TMNOFLAGS);
      session.table(TREE).put("branch", 1L);
      session.xaResource().end(xid, XAResource.TMSUCCESS);
      session.xaResource().prepare(xid);
    }
  }

  /** Leaves two transactions prepared in two stores: one before its decision, and one after it. */
  private static void haltInTwoPhaseCommit(Path home) throws Exception {
    Store first = Store.open(home.resolve("first"), OPTIONS);
    Store second = Store.open(home.resolve("second"), OPTIONS);
    Coordinator coordinator = coordinator(home, first, second, call -> {});
    for (String key : List.of("undecided", "decided")) {
      CompletableFuture<Void> stuck = new CompletableFuture<>();
      String last = key.equals("decided") ? "commit" : "prepare";
      Consumer<String> stick =
          call -> {
            if (call.equals(last)) {
              stuck.complete(null);
              new CompletableFuture<Void>().join();
            }
          };
      Task.call(
          () -> {
            XaSession session = XaStore.of(second).session();
            coordinator.userTransaction().begin();
            coordinator.session(first).table(TREE).put(key, 1L);
            coordinator.enlist(
                "second",
                key.equals("decided")
                    ? watched(session.xaResource(), stick, call -> {})
                    : watched(session.xaResource(), call -> {}, stick));
            session.table(TREE).put(key, 1L);
            coordinator.userTransaction().commit();
            return null;
          });
      stuck.join();
    }
    Runtime.getRuntime().halt(0);
  }

  /** Knows the first store by its id, and the second by a name. It tells of its calls to that. */
  static Coordinator coordinator(Path home, Store first, Store second, Consumer<String> calls) {
    return Coordinator.builder(home.resolve("coordinator"))
        .store(first)
        .resource(
            "second",
            () -> {
              XaSession session = XaStore.of(second).session();
              return new RecoverySource.Link(
                  watched(session.xaResource(), calls, call -> {}), session);
            })
        .start();
  }

  private static XAResource watched(
      XAResource resource, Consumer<String> before, Consumer<String> after) {
    return (XAResource)
        Proxy.newProxyInstance(
            SaveStores.class.getClassLoader(),
            new Class<?>[] {XAResource.class},
            (proxy, method, arguments) -> {
              before.accept(method.getName());
              try {
                Object result = method.invoke(resource, arguments);
                after.accept(method.getName());
                return result;
              } catch (InvocationTargetException e) {
                throw e.getTargetException();
              }
            });
  }

  private static <K, V> void putAll(Transaction tx, TableSpec<K, V> spec, Model model) {
    model.of(spec).forEach(tx.table(spec)::put);
  }

  private static PreparedTransaction prepare(Store store, String id) {
    Transaction tx = store.begin();
    tx.table(TREE).put(id, 1L);
    return tx.prepare(id, id.getBytes(UTF_8));
  }
}
