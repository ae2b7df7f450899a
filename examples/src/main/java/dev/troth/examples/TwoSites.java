package dev.troth.examples;

import dev.troth.Codec;
import dev.troth.Store;
import dev.troth.TableSpec;
import dev.troth.Tuple;
import dev.troth.sync.Peer;
import dev.troth.sync.Resolver;
import dev.troth.sync.Sync;
import dev.troth.sync.SyncServer;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Two processes merge their price lists through a pipe. The argument is a directory for both
 * stores.
 */
public final class TwoSites {
  /** A price is a version and an amount. */
  private static final TableSpec<String, Tuple> PRICES =
      TableSpec.treeWithDigests("prices", Codec.STRING, Tuple.codec(Codec.LONG, Codec.INT));

  private TwoSites() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    if (args.length > 1) {
      serve(Path.of(args[0], "branch"));
      return;
    }
    // Across a network this command would begin with ssh.
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process branch =
        new ProcessBuilder(
                java,
                "-cp",
                System.getProperty("java.class.path"),
                TwoSites.class.getName(),
                args[0],
                "serve")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (Store store = Store.open(Path.of(args[0], "head-office"))) {
      store.run(tx -> tx.table(PRICES).put("lamp", Tuple.of(1L, 40)));
      store.run(tx -> tx.table(PRICES).put("desk", Tuple.of(1L, 200)));
      try (Peer peer = Peer.over(branch.getInputStream(), branch.getOutputStream())) {
        Sync<String, Tuple> sync =
            Sync.of(store, PRICES)
                .onDifference((item, how) -> System.out.println(item + ": " + how));
        sync.merge(peer, Resolver.higherVersion(price -> price.get(0, Long.class)));
        System.out.println("agreed: " + sync.compare(peer).agreed());
      }
      store.run(tx -> System.out.println("lamp = " + tx.table(PRICES).get("lamp")));
    }
    System.exit(branch.waitFor());
  }

  private static void serve(Path directory) {
    try (Store store = Store.open(directory)) {
      store.run(tx -> tx.table(PRICES).put("lamp", Tuple.of(2L, 35)));
      store.run(tx -> tx.table(PRICES).put("rug", Tuple.of(1L, 90)));
      SyncServer.of(store).readWrite("prices").serve(System.in, System.out);
    }
  }
}
