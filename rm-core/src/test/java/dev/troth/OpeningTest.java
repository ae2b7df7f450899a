package dev.troth;

import static dev.troth.testing.Tables.ACCOUNTS;
import static dev.troth.testing.Tables.BLOBS;
import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.noise;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.troth.testing.ChildJvm;
import dev.troth.testing.Folders;
import dev.troth.testing.StoreFixture;
import dev.troth.testing.WatchedDisk.Operation;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OpeningTest {
  private static final StoreOptions READ_ONLY = StoreOptions.builder().readOnly(true).build();

  @RegisterExtension final StoreFixture fixture = new StoreFixture().withoutThreads();
  private final Path directory = fixture.directory();
  @TempDir Path elsewhere;

  /** Tries to open a store, and says how it went. */
  static final class Opener {
    public static void main(String[] arguments) {
      try (Store store =
          Store.open(
              Path.of(arguments[0]),
              StoreOptions.builder().readOnly(Boolean.parseBoolean(arguments[1])).build())) {
        System.out.print("opened");
      } catch (StoreInUseException e) {
        System.out.print(e.getMessage());
      }
    }
  }

  @Test
  void aSecondOpenSharesTheEngineUntilTheLastClose() throws IOException {
    Store first = Store.open(directory);
    Transaction abandoned = first.begin();
    abandoned.table(ACCOUNTS).put("a", 0L);
    try (Store second =
        Store.open(Files.createSymbolicLink(elsewhere.resolve("link"), directory))) {
      assertThat(second.extension(Object.class, Object::new))
          .isSameAs(first.extension(Object.class, Object::new));
      first.close();
      first.close();
      assertThatThrownBy(first::begin).isInstanceOf(StoreClosedException.class);
      assertThat(abandoned.state()).isEqualTo(Transaction.State.ROLLED_BACK);
      put(second, "a", 1);
      assertThatThrownBy(() -> Store.open(directory, READ_ONLY))
          .isInstanceOf(StoreInUseException.class)
          .hasMessageContainingAll("readOnly=false", "readOnly=true");
    }
    assertThat(ChildJvm.run(Opener.class, directory, false).output()).isEqualTo("opened");
  }

  @Test
  void anotherClassLoaderAndThenAnotherProcessAreRefused() throws Exception {
    URL classes = Store.class.getProtectionDomain().getCodeSource().getLocation();
    try (Store owner = Store.open(directory);
        URLClassLoader loader =
            new URLClassLoader(new URL[] {classes}, ClassLoader.getPlatformClassLoader())) {
      assertThatThrownBy(
              () ->
                  loader
                      .loadClass(Store.class.getName())
                      .getMethod("open", Path.class)
                      .invoke(null, directory))
          .cause()
          .hasMessageContaining("in use by another class loader");
      for (boolean readOnly : new boolean[] {false, true}) {
        assertThat(ChildJvm.run(Opener.class, directory, readOnly).output())
            .contains("in use by process " + ProcessHandle.current().pid());
      }
    }
  }

  @Test
  void anOpenThroughHardLinksIsRefusedAndLeavesTheOwnerItsLock() throws IOException {
    try (Store owner = Store.open(directory)) {
      for (Path file : Folders.files(directory, "")) {
        Files.createLink(elsewhere.resolve(file.getFileName()), file);
      }
      for (StoreOptions options : List.of(StoreOptions.builder().build(), READ_ONLY)) {
        assertThatThrownBy(() -> Store.open(elsewhere, options))
            .isInstanceOf(StoreInUseException.class);
      }
      assertThat(ChildJvm.run(Opener.class, directory, false).output()).contains("in use");
    }
    Store.open(elsewhere).close();
  }

  @Test
  void aRefusedOpenLeavesNoLockFile() {
    put(fixture.store(), "a", 1);
    fixture.store().backup(elsewhere);
    assertThatThrownBy(() -> Store.open(elsewhere)).hasMessageContaining("is a backup");
    assertThat(Folders.files(elsewhere, "")).containsExactly(elsewhere.resolve("troth.data"));

    fixture.kill();
    Folders.write(elsewhere.resolve("troth.data"), Folders.read(directory.resolve("troth.data")));
    assertThatThrownBy(() -> Store.open(elsewhere)).hasMessageContaining("needs the log");
    assertThat(Folders.files(elsewhere, "")).containsExactly(elsewhere.resolve("troth.data"));
  }

  @Test
  void aReadOnlyOpenRecoversInMemoryAndChangesNoFile() {
    Store.open(directory).close();
    fixture.store().run(tx -> tx.table(BLOBS).put(1, noise(1, 1 << 20)));
    prepare(fixture.store(), "id", "a", 1);
    fixture.kill();
    Map<Path, ByteBuffer> before = Folders.contents(directory);
    try (Store store = Store.open(directory, StoreFixture.tiny().readOnly(true).build())) {
      assertThat(store.<byte[]>call(tx -> tx.table(BLOBS).get(1))).isEqualTo(noise(1, 1 << 20));
      assertThatThrownBy(() -> put(store, "b", 1))
          .isInstanceOf(InvalidStateException.class)
          .hasMessageContaining("read-only");
      assertThatThrownBy(store.prepared().get(0)::commit).hasMessageContaining("read-only");
      assertThat(store.prepared()).hasSize(1);
      assertThat(store.check().problems()).isEmpty();
      assertThat(ChildJvm.run(Opener.class, directory, true).output()).isEqualTo("opened");
      assertThat(ChildJvm.run(Opener.class, directory, false).output()).contains("in use");
    }
    assertThat(Folders.contents(directory)).isEqualTo(before);
  }

  @Test
  void anOpenThatMayNotCreateLeavesNoTrace() {
    for (StoreOptions options : List.of(READ_ONLY, StoreOptions.builder().create(false).build())) {
      for (Path path : List.of(elsewhere, elsewhere.resolve("missing"))) {
        assertThatThrownBy(() -> Store.open(path, options))
            .isInstanceOf(StoreNotFoundException.class)
            .hasMessageContaining(path.getFileName().toString());
      }
    }
    assertThat(elsewhere).isEmptyDirectory();
  }

  @Test
  void somebodyElsesFilesAreLeftAlone() {
    Path letter = elsewhere.resolve("letter.txt");
    Folders.write(letter, new byte[10]);
    assertThatThrownBy(() -> Store.open(elsewhere))
        .isInstanceOf(NotAStoreException.class)
        .hasMessageContainingAll("letter.txt", "directory of its own");
    assertThatThrownBy(() -> Store.open(letter))
        .isInstanceOf(NotAStoreException.class)
        .hasMessageContaining("is a file");
    assertThatThrownBy(() -> Store.open(letter.resolve("below")))
        .isInstanceOf(StorageException.class);
    assertThat(Folders.files(elsewhere, "")).containsExactly(letter);
  }

  @ParameterizedTest
  @ValueSource(strings = {"new", "closed", "crashed"})
  void anOpenThatFailsAtAnyStepLeaksNothingAndLosesNothing(String state) {
    if (!state.equals("new")) {
      put(fixture.store(), "a", 1);
    }
    if (state.equals("closed")) {
      fixture.close();
    }
    fixture.kill();
    Map<Path, ByteBuffer> files = Folders.contents(directory);
    int step = 0;
    for (boolean failed = true; failed; step++) {
      Folders.restore(directory, files);
      AtomicInteger countdown = new AtomicInteger(step);
      fixture
          .disk()
          .watch(
              (operation, file) -> {
                if (countdown.getAndDecrement() == 0) {
                  throw new IOException("injected failure");
                }
              });
      Throwable failure = catchThrowable(fixture::store);
      failed = countdown.get() < 0;
      fixture.kill();
      assertThat(failure instanceof StorageException)
          .as("step %d gave %s", step, failure)
          .isEqualTo(failed);
      assertThat(fixture.disk().openFiles()).isZero();
      assertThat(accounts(fixture.store())).hasSize(state.equals("new") ? 0 : 1);
      fixture.kill();
    }
    assertThat(step).isGreaterThan(20);
  }

  @Test
  void theRootThatOpenFindsIsForcedBeforeAnyLogIsDeleted() {
    put(fixture.store(), "a", 1);
    fixture.disk().fail(Operation.DELETE, ".log");
    fixture.close();
    List<String> steps = new ArrayList<>();
    fixture.disk().watch((operation, file) -> steps.add(operation + " " + file));
    fixture.store();
    assertThat(steps.indexOf("FORCE troth.data"))
        .isBetween(0, steps.indexOf("DELETE troth-000000000001.log"));
  }

  @Test
  void closeRollsBackActiveWorkKeepsPreparedWorkAndEndsItsThreads() {
    Store store = Store.open(directory.resolve("."));
    String threads = "troth-" + store.id().toString().substring(0, 8);
    prepare(store, "kept", "a", 1);
    Transaction active = store.begin();
    active.table(ACCOUNTS).put("b", 1L);
    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> thread.getName().startsWith(threads))
        .hasSize(3);
    Thread.currentThread().interrupt();
    store.close();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith(threads));
    assertThatThrownBy(active::commit).isInstanceOf(StoreClosedException.class);
    assertThat(Folders.files(directory, ""))
        .map(path -> path.getFileName().toString())
        .containsExactly("troth.data", "troth.lock");
    assertThat(fixture.store().prepared())
        .extracting(PreparedTransaction::id)
        .containsExactly("kept");
    assertThat(accounts(fixture.store())).isEmpty();
  }

  @Test
  void anInterruptedThreadCanOpenReadAndCommit() {
    Thread.currentThread().interrupt();
    for (long round = 1; round <= 2; round++) {
      try (Store store = Store.open(directory)) {
        put(store, "round" + round, round);
        assertThat(accounts(store)).hasSize((int) round);
      }
    }
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void aFailedEngineIsNotHandedToALaterOpen() throws IOException {
    try (Store failed = Store.open(directory, StoreFixture.tiny().build())) {
      Path obstacle = Files.createDirectory(directory.resolve("troth-000000000002.log.new"));
      put(failed, "a", 1);
      assertThatThrownBy(() -> failed.run(tx -> tx.table(BLOBS).put(1, new byte[100_000])))
          .isInstanceOf(OutcomeUnknownException.class);
      Files.delete(obstacle);
      try (Store fresh = Store.open(directory)) {
        failed.close();
        put(fresh, "b", 1);
        assertThat(accounts(fresh)).containsOnlyKeys("a", "b");
      }
    }
  }

  @Test
  void aStoreInMemoryIsTheSameEngine() {
    try (Store store = Store.inMemory(StoreFixture.tiny().build())) {
      PreparedTransaction prepared = prepare(store, "id", "a", 1);
      IntStream.range(0, 200)
          .forEach(key -> store.run(tx -> tx.table(BLOBS).put(key, noise(key, 20_000))));
      prepared.commit();
      assertThat(store.<byte[]>call(tx -> tx.table(BLOBS).get(7))).isEqualTo(noise(7, 20_000));
      assertThat(store.check().problems()).isEmpty();
      assertThat(store.check().records()).isEqualTo(201);
    }
  }
}
