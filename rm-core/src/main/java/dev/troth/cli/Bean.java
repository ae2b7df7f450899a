package dev.troth.cli;

import static java.util.Objects.requireNonNull;

import dev.troth.Store;
import dev.troth.StoreInUseException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A store's MXBean: in this process, or in the JVM that has the store. */
final class Bean implements AutoCloseable {
  private final Path path;
  private final @Nullable Store store;
  private final @Nullable Attachment attachment;

  private Bean(Path path, @Nullable Store store, @Nullable Attachment attachment) {
    this.path = path;
    this.store = store;
    this.attachment = attachment;
  }

  /** Reaches a store, for writing if there are options for that. */
  static Bean of(Path path, @Nullable Writing writing) throws IOException {
    Store store;
    try {
      store = StoreCommand.read(path);
    } catch (StoreInUseException e) {
      // Only a live writer refuses a reader, so this pid is not one that a crash has left behind.
      return new Bean(
          path, null, new Attachment(e.pid().orElseThrow(() -> e), String.valueOf(e.getMessage())));
    }
    if (writing != null) {
      store.close();
      store = writing.open(path, false);
    }
    return new Bean(path, store, null);
  }

  boolean isInAnotherProcess() {
    return attachment != null;
  }

  /** Reads an attribute, or calls an operation. */
  Object call(String member, String... arguments) throws IOException {
    List<String> request =
        Stream.concat(Stream.of(path.toAbsolutePath().toString(), member), Arrays.stream(arguments))
            .toList();
    Map<?, ?> response =
        attachment == null ? Agent.call(request) : (Map<?, ?>) attachment.call(request);
    if (response.get("error") instanceof String error) {
      String[] parts = error.split(": ", 2);
      throw new Failure(
          Exit.ofClass(parts[0]), parts[0].contains(".") ? error : parts[parts.length - 1]);
    }
    return requireNonNull(response.get("result"));
  }

  List<Row> list(String attribute) throws IOException {
    return Row.all(call(attribute));
  }

  @Override
  public void close() throws IOException {
    if (attachment != null) {
      attachment.close();
    } else {
      requireNonNull(store).close();
    }
  }
}
