package dev.troth.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keeps the manual true to the code. */
class ManualTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern SNIPPET = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);

  @Test
  void everyJavaSnippetIsPartOfAnExampleThatIsCompiled() throws IOException {
    List<String> sources =
        read(ROOT.resolve("examples"), ".java").stream().map(ManualTest::squeeze).toList();
    List<String> pages = new ArrayList<>(read(ROOT.resolve("docs"), ".md"));
    pages.add(Files.readString(ROOT.resolve("README.md")));

    assertThat(
            pages.stream()
                .flatMap(page -> SNIPPET.matcher(page).results())
                .map(match -> match.group(1)))
        .isNotEmpty()
        .allMatch(
            snippet -> sources.stream().anyMatch(source -> source.contains(squeeze(snippet))),
            "is in an example");
  }

  private static List<String> read(Path directory, String suffix) throws IOException {
    List<String> texts = new ArrayList<>();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.filter(path -> path.toString().endsWith(suffix)).toList()) {
        texts.add(Files.readString(file));
      }
    }
    return texts;
  }

  private static String squeeze(String code) {
    return code.replaceAll("\\s+", "");
  }
}
