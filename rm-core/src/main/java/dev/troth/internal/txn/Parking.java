package dev.troth.internal.txn;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Text;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.TableEditor;
import dev.troth.internal.table.TableReader;
import dev.troth.internal.txn.writes.ChangeFormat;
import dev.troth.internal.txn.writes.Changes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The changes of bulky prepared transactions, each as one large value in the system tree. So they
 * take no heap, and a checkpoint carries them forward without writing them again.
 */
final class Parking {
  private Parking() {}

  static void park(TableEditor system, String id, Changes changes) {
    byte[] key = SystemKey.PARKED.of(id);
    system.remove(key);
    ByteWriter out =
        new ByteWriter(
            Content.CHUNK,
            (fragment, length, last) ->
                system.write(
                    key,
                    Math.max(0, system.reader().length(key)),
                    Content.of(Arrays.copyOf(fragment, length))));
    ChangeFormat.write(changes, out);
    out.finish();
  }

  static Changes changes(TableReader system, String id) {
    Content body = body(system, id);
    ByteReader.Source chunks =
        new ByteReader.Source() {
          private long position;

          @Override
          public byte @Nullable [] next() {
            byte[] chunk = body.read(position, Content.CHUNK);
            position += chunk.length;
            return chunk.length == 0 ? null : chunk;
          }

          @Override
          public StoreDamagedException damaged(String detail) {
            return system.damaged(
                "leads to the prepared transaction " + Text.quote(id) + ", which " + detail);
          }
        };
    return ChangeFormat.read(new ByteReader(chunks, body.length()));
  }

  /** Reads all pages, so that damage refuses a commit before it is logged. */
  static void verify(TableReader system, String id) {
    body(system, id).forEachChunk(0, Long.MAX_VALUE, chunk -> {});
  }

  static void remove(TableEditor system, String id) {
    system.remove(SystemKey.PARKED.of(id));
  }

  private static Content body(TableReader system, String id) {
    Content body = system.content(SystemKey.PARKED.of(id));
    if (body == null) {
      throw system.damaged("lacks the changes of the prepared transaction " + Text.quote(id));
    }
    return body;
  }
}
