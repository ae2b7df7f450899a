package dev.troth.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.examples.kinds.Library;
import dev.troth.examples.payment.Demo;
import dev.troth.examples.spring.SalesApplication;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExamplesTest {
  @TempDir Path directory;

  @Test
  void theQuickStartKeepsItsBalanceAndPrintsNothingElse() throws Exception {
    assertThat(run(QuickStart.class)).containsExactly("rent = 100");
    assertThat(run(QuickStart.class)).containsExactly("rent = 200");
  }

  @Test
  void theTourCommitsWhatItPreparedBeforeTheRestart() throws Exception {
    assertThat(run(Tour.class)).containsExactly("rent = 100", "tax = 5");
  }

  @Test
  void theLibraryUsesEveryKindOfTable() throws Exception {
    assertThat(run(Library.class))
        .containsExactly(
            "copies left: 2", "loan 1: Emma", "from offset 5: us Ishmael.", "sent: Emma is due");
  }

  @Test
  void twoProcessesMergeThroughAPipe() throws Exception {
    assertThat(run(TwoSites.class))
        .containsExactly(
            "desk: ONLY_HERE",
            "lamp: DIFFERENT",
            "rug: ONLY_THERE",
            "agreed: true",
            "lamp = (2, 35)");
  }

  @Test
  void aSaleCommitsInTheStoreAndTheDatabase() throws Exception {
    assertThat(run(WithDatabase.class)).containsExactly("lamps = 2");
    assertThat(run(WithDatabase.class)).containsExactly("lamps = 2");
  }

  @Test
  void springCommitsOrRollsBackTheStoreAndTheDatabaseTogether() throws Exception {
    assertThat(run(SalesApplication.class))
        .containsExactly("lamp is sold out", "asked for 2, sold 1, left 0");
    assertThat(run(SalesApplication.class))
        .containsExactly("lamp is sold out", "asked for 4, sold 2, left 0");
    assertThat(directory.toFile().list())
        .containsExactlyInAnyOrder("store", "coordinator", "sales", "derby.log");
  }

  @Test
  void theDemoRecoversItsPayment() throws Exception {
    assertThat(String.join("\n", run(Demo.class)))
        .containsSubsequence(
            "gift card would be -50, rolled back",
            "After the crash: wallet {gift card=30, savings=100}",
            "recover: [xid:131077:",
            "wallet {gift card=30, savings=20}, till 80, in doubt 0");
  }

  private List<String> run(Class<?> main) throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(
                java,
                "-cp",
                System.getProperty("java.class.path"),
                main.getName(),
                directory.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output.lines().toList();
  }
}
