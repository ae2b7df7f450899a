package dev.troth.itests.wildfly;

import static dev.troth.itests.servers.Installation.ADAPTER;
import static dev.troth.itests.servers.Installation.HOME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.itests.database.TrappedDataSource;
import dev.troth.itests.servers.Archives;
import dev.troth.itests.servers.Installation;
import dev.troth.itests.servers.ServerScenarios;
import dev.troth.itests.support.Ports;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Folders;
import dev.troth.testing.Task;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.ContainerController;
import org.jboss.arquillian.container.test.api.Deployer;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.arquillian.container.test.api.RunAsClient;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.jboss.arquillian.test.api.ArquillianResource;
import org.jboss.shrinkwrap.api.spec.WebArchive;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@RunAsClient
class WildFlyIT extends ServerScenarios {
  private static final int MANAGEMENT_PORT = Ports.free();
  private static final String CLI = "bin/jboss-cli.sh";

  static {
    // For arquillian.xml.
    System.setProperty("server.home", HOME.toString());
    System.setProperty("server.http", String.valueOf(HTTP_PORT));
    System.setProperty("server.management", String.valueOf(MANAGEMENT_PORT));
  }

  @RegisterExtension static final ArquillianExtension ARQUILLIAN = new ArquillianExtension();

  @ArquillianResource private ContainerController controller;
  @ArquillianResource private Deployer deployer;

  @Deployment(name = "scenarios", managed = false, testable = false)
  public static WebArchive scenarios() {
    return Archives.application("java:/");
  }

  @Override
  protected void install() throws IOException {
    Path examples = Installation.CHECKOUT.resolve("examples");
    Installation.run(
        ADAPTER, CLI, "-Dnode=itests", "--file=" + Installation.shipped("wildfly.cli"));
    Installation.run(examples.resolve("target"), CLI, "--file=" + examples.resolve("shop.cli"));
    Archives.driver(HOME.resolve("database.jar"));
    Installation.run(
        HOME, CLI, "-Dpostgres=" + POSTGRES.port(), "--file=" + Installation.own("scenarios.cli"));
    controller.start("wildfly");
    deployer.deploy("scenarios");
  }

  @Override
  protected void restart() {
    controller.kill("wildfly");
    controller.start("wildfly");
  }

  @Override
  protected Path data() {
    return HOME.resolve("standalone/data");
  }

  @Override
  protected boolean enforcesJtaTimeouts() {
    return true;
  }

  @Test
  void aMessageIsSentOnlyIfTheStoreCommits() {
    assertThat(call("withMessages", "jms")).isEqualTo("jms-sent");
    assertCommitted("jms", "{jms-sent=1}", 0);
  }

  @Test
  void aBranchInDoubtIsCommittedAfterARedeploymentThatLeaksNoLoader() {
    // The broker keeps a stack trace of its first user, and with it the application's classes.
    controller.stop("wildfly");
    controller.start("wildfly");
    patiently().untilAsserted(() -> call("withDatabase", "restarted"));
    assertThat(call("earlierAdapterIsCollected", "")).isEqualTo("false");
    Path pause = HOME.resolve("paused");
    Task<?> committing =
        Task.call(
            () ->
                send(
                    "POST",
                    "/scenarios/trapped",
                    "redeployed " + TrappedDataSource.PAUSE_AT_COMMIT + pause));
    patiently().until(() -> Files.exists(pause));

    forEachDeployment("undeploy", "scenarios.war", "shop.war", "troth.rar");
    assertStoreIsFreeWithOneBranchInDoubt();
    Folders.delete(pause);
    committing.failure(); // Its application is gone, so any answer will do.
    forEachDeployment("deploy", "troth.rar", "shop.war", "scenarios.war");

    patiently().untilAsserted(() -> assertCommitted("redeployed", "{redeployed=1}", 2));
    patiently()
        .pollInterval(Duration.ofSeconds(2))
        .until(() -> call("earlierAdapterIsCollected", "").equals("true"));
  }

  @Test
  void anOperatorSettlesAStuckBranchAndTheCoordinatorReportsThatItDisagrees() {
    Path pause = HOME.resolve("stuck");
    Task<HttpResponse<String>> committing =
        Task.call(
            () ->
                send(
                    "POST",
                    "/scenarios/trapped",
                    "stuck " + TrappedDataSource.PAUSE_AT_COMMIT + pause));
    patiently().until(() -> Files.exists(pause));
    String inDoubt;
    try {
      inDoubt = tool("in-doubt");
      assertThat(inDoubt).startsWith("xid:").contains("exclusive lock on key \"stuck\"");
      String global = inDoubt.split(":", -1)[2];
      String decision =
          "_%x_%x"
              .formatted(
                  Long.parseLong(global.substring(40, 48), 16),
                  Long.parseLong(global.substring(48, 56), 16));
      assertThat(Folders.files(data().resolve("tx-object-store"), decision))
          .as("the decision, found as the runbook says")
          .hasSize(1);
      assertThat(tool("resolve", inDoubt.lines().findFirst().orElseThrow(), "rollback", "--yes"))
          .startsWith("Rolled back");
    } finally {
      Folders.delete(pause);
    }
    assertThat(committing.result().body()).contains("HeuristicMixedException");
    String id = inDoubt.lines().findFirst().orElseThrow();
    assertThat(tool("in-doubt")).contains("Nothing is in doubt", id, "was forced to roll back");
    tool("forget", id);
    assertThat(tool("in-doubt")).doesNotContain(id);
  }

  @Test
  void aBadPropertyFailsTheActivationAndIsNamed() {
    String definition =
        "/subsystem=resource-adapters/resource-adapter=bad/connection-definitions=bad";

    String output =
        manage(
            "/subsystem=resource-adapters/resource-adapter=bad:add(archive=troth.rar, transaction-support=XATransaction)",
            definition
                + ":add(class-name=dev.troth.ra.TrothManagedConnectionFactory, jndi-name=java:/eis/bad)",
            definition + "/config-properties=cacheBytes:add(value=plenty)",
            "/subsystem=resource-adapters/resource-adapter=bad:activate");
    manage("/subsystem=resource-adapters/resource-adapter=bad:remove");

    assertThat(output).contains("Failed to start RA deployment");
    assertThat(HOME.resolve("standalone/log/server.log"))
        .content(UTF_8)
        .contains("property cacheBytes cannot be");
  }

  @Test
  void theShopKeepsItsStockAndItsOrdersTogether() {
    send("PUT", "/shop/stock/lamp/3", "");
    send("PUT", "/shop/stock/box/5", "");
    send("PUT", "/shop/stock/ribbon/1", "");

    assertThat(
            Stream.of("1/lamp", "2/lamp", "2/lamp", "3/sofa")
                .map(order -> send("POST", "/shop/orders/" + order, "").statusCode()))
        .containsExactly(200, 200, 409, 409);

    assertThat(send("GET", "/shop/stock", "").body())
        .isEqualTo("{\"box\":4,\"lamp\":1,\"ribbon\":0}");
    assertThat(send("GET", "/shop/orders", "").body())
        .isEqualTo("{\"1\":\"lamp, wrapped\",\"2\":\"lamp, not wrapped\"}");
  }

  /** Runs the tool's jar on the running server's store. */
  private String tool(String command, String... arguments) {
    List<String> line =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-jar",
                Installation.CHECKOUT.resolve("rm-core/target/troth-cli.jar").toString(),
                command,
                data().resolve("troth").toString()));
    line.addAll(List.of(arguments));
    ChildJvm.Result result = ChildJvm.run(new ProcessBuilder(line).redirectErrorStream(true));
    assertThat(result.exitCode()).as(result.output()).isZero();
    return result.output();
  }

  private static void forEachDeployment(String operation, String... names) {
    String[] commands =
        Arrays.stream(names)
            .map(name -> "/deployment=" + name + ":" + operation)
            .toArray(String[]::new);
    assertThat(manage(commands)).contains("success").doesNotContain("failed");
  }

  private static String manage(String... commands) {
    Path file = HOME.resolve("commands.cli");
    Folders.write(file, String.join("\n", commands).getBytes(UTF_8));
    return Installation.attempt(
            HOME, CLI, "--connect", "--controller=127.0.0.1:" + MANAGEMENT_PORT, "--file=" + file)
        .output();
  }
}
