package dev.troth.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.lang.model.element.ElementKind;
import org.junit.jupiter.api.Test;

/**
 * Holds the exported API and the tool's commands to {@code api.txt}, from which no line may ever
 * go.
 */
class ApiTest {
  @Test
  void whatIsExportedIsWhatIsListed() throws IOException {
    List<String> present = Exports.lines();
    Files.write(Path.of("target", "api.txt"), present);
    List<String> released = Files.readAllLines(Path.of("src", "test", "api.txt"));

    assertThat(released.stream().filter(line -> !present.contains(line)))
        .as("Gone, which breaks programs")
        .isEmpty();
    assertThat(present.stream().filter(line -> !released.contains(line)))
        .as("New. If it is meant to stay for ever, copy target/api.txt")
        .isEmpty();
  }

  @Test
  void everyExportedMemberHasJavadoc() {
    assertThat(
            Exports.elements().stream()
                .filter(
                    element -> Exports.needsComment(element) && Exports.comment(element).isBlank())
                .map(Exports::describe))
        .isEmpty();
  }

  @Test
  void everyExportedTypeSaysWhichThreadsMayUseIt() {
    assertThat(
            Exports.elements().stream()
                .filter(
                    element ->
                        element.getKind().isInterface()
                            || (element.getKind() == ElementKind.CLASS
                                && !element.toString().endsWith("Exception")))
                .filter(type -> !Exports.comment(type).matches("(?is).*(thread|immutable).*"))
                .map(Exports::describe))
        .isEmpty();
  }
}
