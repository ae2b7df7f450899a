package dev.troth.itests.servers;

import dev.troth.itests.database.TrappedDataSource;
import dev.troth.ra.TrothConnectionFactory;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.sql.DataSource;
import org.assertj.core.api.Assertions;
import org.jboss.shrinkwrap.api.ShrinkWrap;
import org.jboss.shrinkwrap.api.asset.StringAsset;
import org.jboss.shrinkwrap.api.exporter.ZipExporter;
import org.jboss.shrinkwrap.api.spec.JavaArchive;
import org.jboss.shrinkwrap.api.spec.WebArchive;
import org.postgresql.xa.PGXADataSource;

/** What the tests put into a server beside the adapter. */
public final class Archives {
  private Archives() {}

  /** Returns the scenarios, for a server whose JNDI names begin so. */
  public static WebArchive application(String jndi) {
    String references =
        reference("troth", jndi + "eis/troth", TrothConnectionFactory.class, "Shareable")
            + reference("unshared", jndi + "eis/troth", TrothConnectionFactory.class, "Unshareable")
            + reference("twin", jndi + "eis/twin", TrothConnectionFactory.class, "Shareable")
            + reference("other", jndi + "eis/other", TrothConnectionFactory.class, "Shareable")
            + reference("first", jndi + "jdbc/first", DataSource.class, "Shareable")
            + reference("second", jndi + "jdbc/second", DataSource.class, "Shareable");
    return ShrinkWrap.create(WebArchive.class, "scenarios.war")
        .addPackage("dev.troth.itests.app")
        .addAsLibrary(jarOf(Assertions.class))
        .setWebXML(
            new StringAsset(
                "<web-app xmlns=\"https://jakarta.ee/xml/ns/jakartaee\" version=\"6.0\">"
                    + references
                    + "</web-app>"))
        .setManifest(
            new StringAsset("Manifest-Version: 1.0\nDependencies: deployment.troth.rar\n"));
  }

  /** Returns an application with no descriptor, for servers that bind {@code eis/troth}. */
  public static WebArchive plainApplication() {
    return ShrinkWrap.create(WebArchive.class, "plain.war").addPackage("dev.troth.itests.plain");
  }

  /** Writes PostgreSQL's driver together with {@link TrappedDataSource}. */
  public static Path driver(Path file) throws IOException {
    Files.createDirectories(file.getParent());
    ShrinkWrap.createFromZipFile(JavaArchive.class, jarOf(PGXADataSource.class))
        .addClass(TrappedDataSource.class)
        .as(ZipExporter.class)
        .exportTo(file.toFile());
    return file;
  }

  private static String reference(String name, String lookup, Class<?> type, String scope) {
    return """
        <resource-ref>
          <res-ref-name>%s</res-ref-name><res-type>%s</res-type><res-auth>Container</res-auth>
          <res-sharing-scope>%s</res-sharing-scope><lookup-name>%s</lookup-name>
        </resource-ref>
        """
        .formatted(name, type.getName(), scope, lookup);
  }

  private static File jarOf(Class<?> type) {
    return new File(
        URI.create(type.getProtectionDomain().getCodeSource().getLocation().toString()));
  }
}
