package dev.troth.xa.internal.narayana;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.arjuna.ats.arjuna.exceptions.ObjectStoreException;
import com.arjuna.ats.arjuna.state.InputObjectState;
import dev.troth.StorageException;
import dev.troth.Store;
import dev.troth.testing.Folders;
import dev.troth.testing.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DecisionsTest {
  @TempDir Path directory;

  @Test
  void theNodeNameIsItsOwnAndLasts(@TempDir Path other) {
    String name;
    try (Decisions first = new Decisions(directory);
        Decisions second = new Decisions(other)) {
      name = first.nodeName();
      assertThat(name).hasSizeLessThanOrEqualTo(28).isNotEqualTo(second.nodeName());
    }
    try (Decisions again = new Decisions(directory)) {
      assertThat(again.nodeName()).isEqualTo(name);
    }
  }

  @Test
  void aWriteOfUnknownOutcomeFailsOnlyOnceItIsKnownToBeLost() throws IOException {
    try (Decisions decisions = new Decisions(directory)) {
      decisions.put("earlier", new byte[] {1});
      // With this in the way the log can neither begin its next segment nor be opened again.
      Path obstacle = Folders.blockNextSegment(directory.resolve("decisions"));
      Task<?> write =
          Task.run(() -> decisions.put("large", new byte[3 << 20])).waitingIn("Decisions");
      assertThatThrownBy(() -> decisions.keys("")).isInstanceOf(StorageException.class);

      Files.delete(obstacle);
      assertThat(write.failure()).isInstanceOf(StorageException.class);
      decisions.put("later", new byte[] {2});
      assertThat(decisions.keys("")).containsExactly("earlier", "later");
    }
  }

  @Test
  void aMissingOrReplacedLogIsRefused() {
    new Decisions(directory).close();
    Folders.delete(directory.resolve("decisions"));
    assertThatThrownBy(() -> new Decisions(directory)).hasMessageContaining("is missing");
    Store.open(directory.resolve("decisions")).close();
    assertThatThrownBy(() -> new Decisions(directory)).hasMessageContaining("replaced by another");
  }

  @Test
  void aClosedLogIsAnErrorAndNotEmpty() {
    assertThatThrownBy(() -> DecisionLog.INSTANCE.allObjUids("type", new InputObjectState()))
        .isInstanceOf(ObjectStoreException.class);
  }
}
