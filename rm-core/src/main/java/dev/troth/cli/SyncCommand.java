package dev.troth.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.troth.Store;
import dev.troth.TableDefinition;
import dev.troth.TableSpec;
import dev.troth.sync.Difference;
import dev.troth.sync.Peer;
import dev.troth.sync.Sync;
import dev.troth.sync.SyncReport;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "sync",
    description = "Compare a table with another store's, and repair it if asked.",
    footer = {
      "  troth sync store other --table prices",
      "  troth sync store --table prices --pull \\",
      "      --command 'ssh site troth serve store --table prices'"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class SyncCommand extends StoreCommand {
  enum Preference {
    HERE,
    THERE,
    HIGHER
  }

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "OTHER",
      description = "The other store's directory.")
  @Nullable Path other;

  @Option(
      names = "--command",
      paramLabel = "COMMAND",
      description = "In place of OTHER, a shell command that reaches serve.")
  @Nullable String command;

  @Mixin TableChoice choice;
  @Mixin RangeChoice range;

  @Option(names = "--pull", description = "Make this table equal to the other, also by removing.")
  boolean pull;

  @Option(names = "--push", description = "Make the other table equal to this, also by removing.")
  boolean push;

  @Option(
      names = "--merge",
      description = "Give each what only the other has. Removed records come back.")
  boolean merge;

  @Option(
      names = "--prefer",
      paramLabel = "WHICH",
      description =
          "Settle a merge's conflicts: here, there, or the higher value as bytes. By default they stay.")
  @Nullable Preference preference;

  @Mixin Writing writing;

  @Option(names = "--other-archive", paramLabel = "DIR", description = "Like --archive, for OTHER.")
  @Nullable Path otherArchive;

  @Override
  Exit run() throws IOException {
    if ((other == null) == (command == null)
        || Stream.of(pull, push, merge).filter(given -> given).count() > 1
        || (preference != null && !merge)) {
      throw new Failure(
          Exit.USAGE,
          "Give either OTHER or --command, at most one of --pull, --push and --merge, and --prefer only with --merge");
    }
    if (other != null) {
      Writing there = new Writing();
      there.archive = otherArchive;
      there.noArchive = writing.noArchive;
      // Whatever is only read is opened first, so that a mistake in its path creates nothing.
      try (Store source = push ? read(path) : pull ? read(other) : null;
          Store store = pull || merge ? write(writing, path, pull) : read(path);
          Store otherStore = push || merge ? write(there, other, push) : read(other);
          Peer peer = Peer.local(otherStore)) {
        return sync(store, peer);
      }
    }
    try (Store store = pull || merge ? write(writing, path, pull) : read(path)) {
      return syncOver(requireNonNull(command), store);
    }
  }

  private Exit syncOver(String shellCommand, Store store) throws IOException {
    List<String> shell =
        File.separatorChar == '\\'
            ? List.of("cmd", "/c", shellCommand)
            : List.of("/bin/sh", "-c", shellCommand);
    Process process = new ProcessBuilder(shell).start();
    // What a remote side says must not reach the terminal raw either.
    CompletableFuture<Void> notes =
        CompletableFuture.runAsync(
            () -> process.errorReader(UTF_8).lines().forEach(terminal::note),
            task -> new Thread(task).start());
    Exit exit;
    try (Peer peer = Peer.over(process.getInputStream(), process.getOutputStream())) {
      exit = sync(store, peer);
    } catch (RuntimeException e) {
      process.onExit().completeOnTimeout(process, 2, TimeUnit.SECONDS).join();
      notes.completeOnTimeout(null, 200, TimeUnit.MILLISECONDS).join();
      process.destroy();
      throw e;
    }
    int code = process.onExit().join().exitValue();
    notes.completeOnTimeout(null, 1, TimeUnit.SECONDS).join();
    if (code != 0) {
      throw new Failure(
          Exit.FAILED, "The run is complete, but the command then ended with the code " + code);
    }
    return exit;
  }

  private Exit sync(Store store, Peer peer) {
    String name = choice.name;
    TableDefinition table =
        name == null
            ? choice.in(store)
            : TableChoice.find(store, name)
                .or(() -> peer.table(name))
                .orElseThrow(
                    () -> new Failure(Exit.USAGE, "Neither store has a table \"" + name + '"'));
    Display keys = choice.keys(table);
    boolean repairs = pull || push || merge;
    SyncReport done;
    try (Progress progress =
        repairs ? terminal.progress("Synchronising") : new Progress("", null)) {
      Sync<byte[], byte[]> sync =
          Sync.of(store, TableSpec.raw(table))
              .range(range.of(keys))
              .onProgress(now -> progress.at(now.compared(), now.total()))
              .onSkip((key, reason) -> list(keys.show(key), reason));
      done =
          pull
              ? sync.pull(peer)
              : push
                  ? sync.push(peer)
                  : merge
                      ? sync.merge(peer, this::resolve)
                      : sync.onDifference((key, how) -> list(keys.show(key), how)).compare(peer);
    }
    long[] found = Arrays.stream(Difference.values()).mapToLong(done::differences).toArray();
    report(
        String.format(
            Locale.ROOT,
            "Only here: %d, only there: %d, different: %d. Changed here: %d, there: %d, skipped: %d. Round trips: %d, bytes: %d.",
            found[0],
            found[1],
            found[2],
            done.changedHere(),
            done.changedThere(),
            done.skipped(),
            done.roundTrips(),
            done.bytesSent() + done.bytesReceived()),
        "onlyHere",
        found[0],
        "onlyThere",
        found[1],
        "different",
        found[2],
        "changedHere",
        done.changedHere(),
        "changedThere",
        done.changedThere(),
        "skipped",
        done.skipped(),
        "roundTrips",
        done.roundTrips(),
        "bytesSent",
        done.bytesSent(),
        "bytesReceived",
        done.bytesReceived());
    return (repairs ? done.skipped() == 0 : done.agreed()) ? Exit.DONE : Exit.NO;
  }

  private byte @Nullable [] resolve(byte[] key, byte[] here, byte[] there) {
    return preference == null
        ? null
        : switch (preference) {
          case HERE -> here;
          case THERE -> there;
          case HIGHER -> Arrays.compareUnsigned(here, there) > 0 ? here : there;
        };
  }

  private void list(Object key, Enum<?> state) {
    String words = state.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    if (json) {
      terminal.printJson(Json.object("key", key, "state", words));
    } else {
      terminal.print(words, key.toString());
    }
  }
}
