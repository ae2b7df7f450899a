package dev.troth.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** A refused command leaves no empty store, and takes away nothing that was there before. */
class NewStoreTest extends ToolTestBase {
  private static final String CUT_SHORT = "VERSION=3\nformat=bytevalue\nHEADER=END\n 61\n 62\n";

  @Test
  void aRefusedLoadLeavesNeitherTheStoreNorItsArchiveNorTheirDirectories() {
    Path dump = file("dump", CUT_SHORT.getBytes(UTF_8));
    troth("load", store.resolve("a/b"), dump, "--archive", store.resolve("a/archive/c"))
        .failsWith(2, "truncated");
    assertThat(store).doesNotExist();
  }

  @Test
  void aDirectoryOrAnEmptyStoreThatWasThereStays() throws IOException {
    Path dump = file("dump", CUT_SHORT.getBytes(UTF_8));
    troth("load", Files.createDirectory(store), dump).failsWith(2, "truncated");
    assertThat(store).isEmptyDirectory();
    fill(open -> {});
    troth("load", store, dump).failsWith(2, "truncated");
    assertThat(troth("check", store).out()).startsWith("Sound");

    Files.delete(store.resolve("troth.data"));
    troth("put", store, "--table", "t", "a", "1").failsWith(4, "troth.data is missing");
    troth("load", store, dump).failsWith(4, "troth.data is missing");
    assertThat(store.resolve("troth.lock")).exists();
  }

  @Test
  void aRefusedSyncLeavesNoStoreOnEitherSide() {
    Path other = home.resolve("other");
    troth("put", other, "--table", "t", "a", "1").lines();
    troth("sync", store, other, "--table", "typo", "--pull").failsWith(2, "Neither store");
    troth("sync", other, store, "--table", "typo", "--push").failsWith(2, "Neither store");
    troth("sync", store, other, "--table", "t", "--pull", "--hex", "--from", "z")
        .failsWith(2, "hex");
    assertThat(troth("sync", store, "--table", "t", "--pull", "--command", "exit 1").code())
        .isEqualTo(6);
    troth("serve", store, "--table", "t", "--write");
    assertThat(store).doesNotExist();
    troth("sync", store, other, "--table", "t", "--pull").lines();
    assertThat(troth("scan", store).lines()).containsExactly("a\t1");
  }
}
