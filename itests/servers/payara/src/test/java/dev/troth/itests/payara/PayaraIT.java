package dev.troth.itests.payara;

import static dev.troth.itests.servers.Installation.ADAPTER;
import static dev.troth.itests.servers.Installation.HOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.itests.servers.Archives;
import dev.troth.itests.servers.Installation;
import dev.troth.itests.servers.ServerScenarios;
import dev.troth.itests.support.Ports;
import dev.troth.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.ContainerController;
import org.jboss.arquillian.container.test.api.Deployer;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.arquillian.container.test.api.RunAsClient;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.jboss.arquillian.test.api.ArquillianResource;
import org.jboss.shrinkwrap.api.ShrinkWrap;
import org.jboss.shrinkwrap.api.asset.EmptyAsset;
import org.jboss.shrinkwrap.api.spec.WebArchive;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@RunAsClient
class PayaraIT extends ServerScenarios {
  private static final int ADMIN_PORT = Ports.free();
  private static final Path DOMAIN = HOME.resolve("glassfish/domains/domain1");

  static {
    // For arquillian.xml.
    System.setProperty("server.home", HOME.toString());
    System.setProperty("server.http", String.valueOf(HTTP_PORT));
    System.setProperty("server.https", String.valueOf(Ports.free()));
    System.setProperty("server.admin", String.valueOf(ADMIN_PORT));
  }

  @RegisterExtension static final ArquillianExtension ARQUILLIAN = new ArquillianExtension();

  @ArquillianResource private ContainerController controller;
  @ArquillianResource private Deployer deployer;

  @Deployment(name = "scenarios", managed = false, testable = false)
  public static WebArchive scenarios() {
    return Archives.application("");
  }

  @Deployment(name = "starter", managed = false, testable = false)
  public static WebArchive starter() {
    return ShrinkWrap.create(WebArchive.class, "starter.war")
        .addAsWebInfResource(EmptyAsset.INSTANCE, "empty");
  }

  @Deployment(name = "plain", managed = false, testable = false)
  public static WebArchive plain() {
    return Archives.plainApplication();
  }

  @Override
  protected void install() throws IOException {
    keepToLoopback();
    Archives.driver(DOMAIN.resolve("lib/database.jar"));
    start();
    apply(Installation.shipped("payara.asadmin"));
    apply(
        Files.writeString(
            HOME.resolve("scenarios.asadmin"),
            Files.readString(Installation.own("scenarios.asadmin"))
                .replace("@postgres@", String.valueOf(POSTGRES.port()))));
    deployer.deploy("scenarios");
  }

  @Override
  protected void restart() {
    controller.kill("payara");
    start();
  }

  /** This Arquillian adapter starts its server only when there is something to deploy. */
  private void start() {
    controller.start("payara");
    deployer.deploy("starter");
    deployer.undeploy("starter");
  }

  @Override
  protected Path data() {
    return DOMAIN;
  }

  @Test
  void anAnnotationAloneInjectsTheFactory() {
    deployer.deploy("plain");
    assertPlainApplicationWrites();
  }

  @Test
  void aBadPropertyFailsThePingAndIsNamed() {
    asadmin(
        "create-connector-connection-pool",
        "--raname=troth",
        "--connectiondefinition=dev.troth.ra.TrothConnectionFactory",
        "--property=cacheBytes=plenty",
        "bad");
    ChildJvm.Result ping = asadmin("ping-connection-pool", "bad");
    asadmin("delete-connector-connection-pool", "bad");

    assertThat(ping.exitCode()).isNotZero();
    assertThat(ping.output()).contains("property cacheBytes cannot be");
  }

  /** As it comes, Payara listens everywhere, looks for a cluster, and reports to its vendor. */
  private static void keepToLoopback() throws IOException {
    Files.delete(HOME.resolve("glassfish/modules/phonehome-bootstrap.jar"));
    Path file = DOMAIN.resolve("config/domain.xml");
    String whole = Files.readString(file);
    int template = whole.indexOf("<config name=\"default-config\""); // No server runs with it.
    String xml = whole.substring(0, template);
    xml = replace(xml, "\"0.0.0.0\"", "\"127.0.0.1\"");
    xml = replace(xml, "<network-listener ", "<network-listener address=\"127.0.0.1\" ");
    xml =
        replace(
            xml,
            "<hazelcast-config-specific-configuration",
            "<hazelcast-config-specific-configuration enabled=\"false\"");
    xml = replace(xml, ";AUTO_SERVER=TRUE", "");
    xml = replace(xml, "<jmx-connector ", "<jmx-connector enabled=\"false\" ");
    xml =
        replace(xml, "<connector-service ", "<jms-service type=\"DISABLED\"/><connector-service ");
    xml =
        replace(
            xml,
            "name=\"http-thread-pool\"",
            "name=\"http-thread-pool\" max-thread-pool-size=\"32\"");
    for (String port : List.of("3700", "3820", "3920", "7676")) {
      xml = replace(xml, "\"" + port + "\"", "\"" + Ports.free() + "\"");
    }
    Files.writeString(file, xml + whole.substring(template));
  }

  private static String replace(String xml, String old, String replacement) {
    assertThat(xml).contains(old);
    return xml.replace(old, replacement);
  }

  private static void apply(Path commands) {
    ChildJvm.Result result = asadmin("multimode", "--file", commands.toString());
    assertThat(result.output()).doesNotContain("failed");
    assertThat(result.exitCode()).as(result.output()).isZero();
  }

  private static ChildJvm.Result asadmin(String... arguments) {
    return Installation.attempt(
        ADAPTER,
        "bin/asadmin",
        Stream.concat(
                Stream.of("--host=127.0.0.1", "--port=" + ADMIN_PORT), Arrays.stream(arguments))
            .toArray());
  }
}
