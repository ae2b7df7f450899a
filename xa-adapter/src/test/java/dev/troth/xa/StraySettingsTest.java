package dev.troth.xa;

import static dev.troth.testing.Tables.ACCOUNTS;
import static org.assertj.core.api.Assertions.assertThat;

import com.arjuna.ats.arjuna.objectstore.StoreManager;
import dev.troth.Store;
import dev.troth.testing.ChildJvm;
import jakarta.transaction.HeuristicMixedException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.transaction.xa.XAException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Narayana reads its settings once, so this needs a JVM of its own. */
class StraySettingsTest {
  private static final String FILE = "jbossts-properties.xml";

  /** Each file is malformed, so reading any one of them would stop the program. */
  @Test
  void noFileAndNoSystemPropertyConfiguresTheCoordinator(@TempDir Path home) throws IOException {
    for (String place : List.of("work", "user", "classes", "named")) {
      Files.writeString(Files.createDirectory(home.resolve(place)).resolve(FILE), "<properties");
    }
    List<String> flags = new ArrayList<>();
    flags.add("-cp");
    flags.add(home.resolve("classes") + File.pathSeparator + System.getProperty("java.class.path"));
    flags.add("-Duser.home=" + home.resolve("user"));
    flags.add("-Dcom.arjuna.ats.arjuna.common.propertiesFile=" + home.resolve("named/" + FILE));
    flags.add("-DCoordinatorEnvironmentBean.maintainHeuristics=NO");
    flags.add("-Dcom.arjuna.ats.arjuna.coordinator.startDisabled=YES");

    ChildJvm.Result result =
        ChildJvm.run(
            ChildJvm.command(flags, Heuristic.class, home.resolve("data"))
                .directory(home.resolve("work").toFile()));

    assertThat(result.output()).contains("mixed outcome, 1 unsettled");
    assertThat(home.resolve("work").toFile().list()).containsExactly(FILE);
  }

  @Test
  void aNarayanaThatIsAlreadyInUseIsRefused(@TempDir Path home) {
    ChildJvm.Result result =
        ChildJvm.run(ChildJvm.command(List.of(), Second.class, home).directory(home.toFile()));

    assertThat(result.output()).contains("Narayana is already in use in this class loader");
  }

  static final class Second {
    private Second() {}

    public static void main(String[] arguments) {
      StoreManager.getParticipantStore();
      Coordinator.start(Path.of(arguments[0], "coordinator")).close();
    }
  }

  static final class Heuristic {
    private Heuristic() {}

    public static void main(String[] arguments) throws Exception {
      MockManager other = new MockManager().fail("commit", XAException.XA_HEURRB);
      try (Store store = Store.inMemory();
          Coordinator coordinator =
              Coordinator.builder(Path.of(arguments[0])).resource("other", other).start()) {
        coordinator.userTransaction().begin();
        coordinator.session(store).table(ACCOUNTS).put("a", 1L);
        coordinator.enlist("other", other.resource());
        try {
          coordinator.userTransaction().commit();
        } catch (HeuristicMixedException e) {
          System.out.println("mixed outcome, " + coordinator.unsettled().size() + " unsettled");
        }
      }
    }
  }
}
