package dev.troth.cli;

import dev.troth.Range;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose a range of keys. */
final class RangeChoice {
  @Option(names = "--from", paramLabel = "KEY", description = "Begin at this key.")
  @Nullable String from;

  @Option(names = "--to", paramLabel = "KEY", description = "End before this key.")
  @Nullable String to;

  @Option(names = "--prefix", paramLabel = "KEY", description = "Only the keys that begin so.")
  @Nullable String prefix;

  Range<byte[]> of(Display keys) {
    if (prefix != null) {
      if (from != null || to != null) {
        throw new Failure(Exit.USAGE, "Give either --prefix, or --from and --to");
      }
      return Range.prefix(keys.parse(prefix));
    }
    if (to != null) {
      return Range.between(from == null ? new byte[0] : keys.parse(from), keys.parse(to));
    }
    return from == null ? Range.all() : Range.atLeast(keys.parse(from));
  }
}
