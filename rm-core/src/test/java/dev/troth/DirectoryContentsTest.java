package dev.troth;

import static dev.troth.testing.Tables.accounts;
import static dev.troth.testing.Tables.prepare;
import static dev.troth.testing.Tables.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.internal.io.Directory;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Folders;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which directories open as a new store, and which are refused. */
class DirectoryContentsTest {
  @TempDir Path directory;

  /** Opens a store at a path that it is given, and prints why it cannot. */
  static final class Opener {
    public static void main(String[] arguments) {
      try (Store store = Store.open(Path.of(arguments[0]))) {
        System.out.print("opened");
      } catch (InvalidArgumentException e) {
        System.out.print(e.getMessage());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDirectoryThatLostItsDataFileIsRefusedByName(boolean renamed) throws IOException {
    try (Store store = Store.open(directory)) {
      prepare(store, "in doubt", "a", 1);
    }
    Path kept = Files.move(directory.resolve("troth.data"), directory.resolve("troth.data.old"));
    if (!renamed) {
      Files.delete(kept);
    }
    Map<Path, ByteBuffer> before = Folders.contents(directory);
    for (StoreOptions.Builder options :
        List.of(
            StoreOptions.builder(),
            StoreOptions.builder().create(false),
            StoreOptions.builder().readOnly(true))) {
      assertThatThrownBy(() -> Store.open(directory, options.build()))
          .isInstanceOf(StoreDamagedException.class)
          .hasMessageContainingAll("troth.data is missing", "delete troth.lock");
    }
    assertThat(Folders.contents(directory)).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {"troth.data.new", "troth.data.new troth.lock"})
  void aCreationThatWasCutShortOpens(String left) {
    Stream.of(left.split(" ")).forEach(name -> Folders.write(directory.resolve(name), new byte[0]));
    try (Store store = Store.open(directory)) {
      put(store, "a", 1);
      assertThat(accounts(store)).hasSize(1);
    }
  }

  @Test
  void theDraftOfTheDataFileComesBeforeTheLockFile() {
    // The claim of another class loader stops the open just before it makes the lock file.
    String claim = "dev.troth.open." + Directory.at(directory, false).identity();
    System.setProperty(claim, "");
    try {
      assertThatThrownBy(() -> Store.open(directory)).isInstanceOf(StoreInUseException.class);
    } finally {
      System.clearProperty(claim);
    }
    assertThat(Folders.files(directory, "")).containsExactly(directory.resolve("troth.data.new"));
  }

  @Test
  void aDraftBesideTheDataFileIsDeletedSoThatItHidesNoLoss() {
    Store.open(directory).close();
    Folders.write(directory.resolve("troth.data.new"), new byte[0]);
    Store.open(directory).close();
    assertThat(Folders.files(directory, ".new")).isEmpty();
  }

  @ParameterizedTest
  @EnabledOnOs(OS.LINUX)
  @ValueSource(
      strings = {"ln -s \"$name\" link; set -- \"$@\" link/new", "cd \"$name\"; set -- \"$@\" new"})
  void aPathThatTheLocaleCannotSpellIsRefusedWithThatCause(String step) throws IOException {
    ProcessBuilder java = ChildJvm.command(List.of(), Opener.class).directory(directory.toFile());
    List<String> command = new ArrayList<>(java.command());
    String script = "name=$(printf 'caf\\303\\251'); mkdir \"$name\"; " + step + "; exec \"$@\"";
    command.addAll(0, List.of("sh", "-c", script, "sh"));
    java.command(command).environment().put("LC_ALL", "C");
    assertThat(ChildJvm.run(java).output()).contains("locale", "cannot spell", "LC_ALL=C.UTF-8");
    try (Stream<Path> tree = Files.walk(directory)) {
      assertThat(tree).noneMatch(path -> path.endsWith("new"));
    }
  }
}
