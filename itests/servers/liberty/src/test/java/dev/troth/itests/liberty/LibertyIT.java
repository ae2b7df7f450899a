package dev.troth.itests.liberty;

import static dev.troth.itests.servers.Installation.HOME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.itests.servers.Archives;
import dev.troth.itests.servers.Installation;
import dev.troth.itests.servers.ServerScenarios;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jboss.shrinkwrap.api.exporter.ZipExporter;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class LibertyIT extends ServerScenarios {
  private static final Path SERVER = HOME.resolve("usr/servers/defaultServer");

  @Override
  protected void install() throws IOException {
    Path overrides = Files.createDirectories(SERVER.resolve("configDropins/overrides"));
    Files.copy(Installation.shipped("liberty.xml"), overrides.resolve("liberty.xml"));
    Files.copy(Installation.ADAPTER.resolve("troth.rar"), overrides.resolve("troth.rar"));
    Files.copy(Installation.own("server.xml"), SERVER.resolve("server.xml"));
    Files.writeString(
        SERVER.resolve("bootstrap.properties"),
        "http.port=" + HTTP_PORT + "\npostgres.port=" + POSTGRES.port() + "\n");
    Files.writeString(SERVER.resolve("jvm.options"), "-Xmx768m\n-XX:TieredStopAtLevel=1\n");
    Archives.driver(SERVER.resolve("database.jar"));
    Archives.application("")
        .as(ZipExporter.class)
        .exportTo(SERVER.resolve("scenarios.war").toFile());
    Archives.plainApplication()
        .as(ZipExporter.class)
        .exportTo(SERVER.resolve("plain.war").toFile());
    restart();
  }

  @Override
  protected void restart() {
    Installation.run(HOME, "bin/server", "start");
  }

  @Override
  protected Path data() {
    return SERVER;
  }

  @Test
  void anAnnotationAloneInjectsTheFactory() {
    assertPlainApplicationWrites();
  }

  @Test
  void aBadPropertyFailsTheLookupAndIsNamed() {
    assertThat(send("POST", "/scenarios/lookUp", "eis/bad").statusCode()).isEqualTo(500);
    assertThat(SERVER.resolve("logs/messages.log"))
        .content(UTF_8)
        .contains("property cacheBytes cannot be");
  }

  @AfterAll
  static void stop() {
    Installation.run(HOME, "bin/server", "stop", "--force");
  }
}
