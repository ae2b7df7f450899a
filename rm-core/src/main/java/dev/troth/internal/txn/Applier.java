package dev.troth.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.troth.TableDefinition;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.TableEditor;
import dev.troth.internal.table.TableWriter;
import dev.troth.internal.txn.writes.Change;
import dev.troth.internal.txn.writes.Changes;
import org.jspecify.annotations.Nullable;

/** Makes one committed transaction's changes to the tables. */
final class Applier implements Changes.Sink {
  private final TableWriter writer;
  private final Operations operations;
  private final long time;
  private @Nullable TableEditor table;
  private boolean addedActions;

  Applier(TableWriter writer, Operations operations, long time) {
    this.writer = writer;
    this.operations = operations;
    this.time = time;
  }

  boolean addedActions() {
    return addedActions;
  }

  @Override
  public void drop(String name) {
    writer.drop(name);
  }

  @Override
  public void open(TableDefinition definition) {
    table = writer.open(definition);
  }

  @Override
  public void change(byte[] key, Change change) {
    TableEditor editor = requireNonNull(table);
    if (change instanceof Change.Put put) {
      editor.put(key, put.value());
    } else if (change instanceof Change.Add add) {
      editor.put(key, add.to(editor.reader().content(key)));
    } else if (change instanceof Change.Write write) {
      editor.write(key, write.offset(), write.bytes());
    } else {
      Content result =
          change instanceof Change.Call call
              ? operations.repeat(call, editor.reader().content(key))
              : null;
      if (result == null) {
        editor.remove(key);
      } else {
        editor.put(key, result);
      }
    }
  }

  @Override
  public void action(String handler, byte[] payload) {
    StoredActions.add(writer.system(), handler, time, payload);
    addedActions = true;
  }
}
