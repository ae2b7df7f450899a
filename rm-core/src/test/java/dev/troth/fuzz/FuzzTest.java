package dev.troth.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.ChildJvm;
import dev.troth.testing.Seeds;
import dev.troth.testing.Tables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag(Seeds.TAG)
class FuzzTest {
  @TempDir Path corpus;

  /**
   * The bounds are the heap and the time for one input. Resident size would count the parent too.
   */
  @Test
  void filesWithRightChecksumsAndWrongContentGiveDamageOrValidData() {
    String extent =
        Seeds.soak().map(time -> "-max_total_time=" + time.toSeconds()).orElse("-runs=0");
    Seeds.run(
        1,
        seed -> {
          ProcessBuilder jazzer =
              ChildJvm.command(
                  List.of("-Xmx128m", "-XX:TieredStopAtLevel=4"),
                  com.code_intelligence.jazzer.Jazzer.class,
                  "--target_class=" + StoreFuzzer.class.getName(),
                  "--instrumentation_includes=dev.troth.internal.**",
                  "--trace=none",
                  "--reproducer_path=target",
                  "-artifact_prefix=target/",
                  "-seed=" + (1 + Math.floorMod(seed, Integer.MAX_VALUE - 1)),
                  "-max_len=24",
                  "-timeout=60",
                  "-rss_limit_mb=0",
                  extent,
                  corpus);
          // Guided search does not repeat exactly, so the build runs only these seeded inputs.
          for (int i = 0; i < (Seeds.soak().isPresent() ? 20 : 4000); i++) {
            Files.write(corpus.resolve("input" + i), Tables.noise(seed + i, 6 * (1 + i % 2)));
          }
          Path output = Path.of("target/fuzz.log");

          int exitCode = jazzer.redirectOutput(output.toFile()).start().waitFor();

          List<String> lines = Files.readAllLines(output);
          List<String> tail = lines.subList(Math.max(0, lines.size() - 50), lines.size());
          assertThat(exitCode).as(String.join("\n", tail)).isZero();
          assertThat(tail).anyMatch(line -> line.startsWith("Done "));
          tail.stream().filter(line -> line.contains("DONE")).forEach(System.out::println);
        });
  }
}
