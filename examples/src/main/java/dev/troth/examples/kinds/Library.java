package dev.troth.examples.kinds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.troth.Codec;
import dev.troth.Cursor;
import dev.troth.Operation;
import dev.troth.Range;
import dev.troth.RecordSpec;
import dev.troth.RecordTable;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.StoreOptions;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.Tuple;
import dev.troth.spi.AccessMethod;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** A lending library that uses every kind of table. The argument is a directory to keep it in. */
public final class Library {
  private static final TableSpec<String, Long> SHELF =
      TableSpec.hash("shelf", Codec.STRING, Codec.LONG);
  private static final RecordSpec<byte[]> SCANS = TableSpec.records("scans", Codec.BYTES);
  private static final TableSpec<Tuple, String> LOANS =
      TableSpec.tree("loans", Tuple.codec(Codec.STRING, Codec.INT), Codec.STRING);

  private static final Operation<Long, Integer> TAKE =
      Operation.of(
          "take",
          Codec.LONG,
          Codec.INT,
          (copies, wanted) -> {
            if (copies == null || copies < wanted) {
              throw new IllegalStateException("too few copies");
            }
            return copies - wanted;
          });

  private static final AccessMethod LONG_TREE = new LongTree();
  private static final TableSpec<Long, Long> VISITS =
      TableSpec.of("visits", LONG_TREE, Codec.LONG, Codec.LONG);

  private Library() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    StoreOptions options =
        StoreOptions.builder().operations(List.of(TAKE)).accessMethods(List.of(LONG_TREE)).build();
    try (Store store = Store.open(Path.of(args[0]), options)) {
      lend(store);
      scan(store, new ByteArrayInputStream("Call me Ishmael.".getBytes(UTF_8)));
      remind(store);
    }
  }

  private static void lend(Store store) {
    store.run(
        tx -> {
          tx.table(SHELF).put("Emma", 3L);
          Long left = tx.table(SHELF).apply("Emma", TAKE, 1);
          System.out.println("copies left: " + left);
          tx.table(VISITS).add(20261222L, 1);
          tx.table(LOANS).put(Tuple.of("reader-7", 1), "Emma");
          tx.table(LOANS).put(Tuple.of("reader-70", 1), "Ulysses");
        });
    try (Snapshot snapshot = store.snapshot();
        Cursor<Tuple, String> loans =
            snapshot.table(LOANS).scan(Range.prefix(Tuple.of("reader-7")))) {
      while (loans.next()) {
        System.out.println("loan " + loans.key().get(1, Integer.class) + ": " + loans.value());
      }
    }
  }

  private static void scan(Store store, InputStream upload) throws IOException {
    try (Transaction tx = store.begin()) {
      RecordTable<byte[]> scans = tx.table(SCANS);
      long id = scans.append(new byte[0]);
      try (OutputStream out = scans.openOutput(id)) {
        upload.transferTo(out);
      }
      scans.write(id, 5, "us".getBytes(UTF_8));
      try (InputStream in = requireNonNull(scans.openInput(id, 5))) {
        System.out.println("from offset 5: " + new String(in.readAllBytes(), UTF_8));
      }
      tx.commit();
    }
  }

  private static void remind(Store store) throws InterruptedException {
    BlockingQueue<String> outbox = new LinkedBlockingQueue<>();
    store.handle("remind", (id, payload) -> outbox.add(new String(payload, UTF_8)));
    store.run(tx -> tx.afterCommit("remind", "Emma is due".getBytes(UTF_8)));
    System.out.println("sent: " + outbox.take());
  }
}
