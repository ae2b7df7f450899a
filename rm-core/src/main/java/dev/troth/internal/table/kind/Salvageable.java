package dev.troth.internal.table.kind;

import java.util.List;
import java.util.Map;

/** A kind of table whose records can be read from their page alone, with no way to that page. */
public interface Salvageable {
  /** Returns a page's keys and values, or none if this kind does not keep records in it. */
  List<Map.Entry<byte[], byte[]>> recordsIn(byte[] page);
}
