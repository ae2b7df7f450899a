package dev.troth.ra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.troth.xa.internal.branch.BranchId;
import jakarta.resource.spi.ManagedConnection;
import jakarta.resource.spi.ManagedConnectionFactory;
import jakarta.resource.spi.ResourceAdapter;
import jakarta.resource.spi.ResourceAdapterAssociation;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The built archive, loaded as a server loads it. */
class ArchiveIT {
  private static final Path ARCHIVE = Path.of("target/troth.rar");

  @TempDir Path directory;

  @Test
  void itHoldsNothingButTroth() throws IOException {
    try (ZipFile archive = new ZipFile(ARCHIVE.toFile())) {
      assertThat(archive.stream().map(ZipEntry::getName))
          .containsExactlyInAnyOrder(
              "META-INF/",
              "META-INF/MANIFEST.MF",
              "META-INF/ra.xml",
              "troth-core.jar",
              "hash4j.jar",
              "troth-xa.jar",
              "troth-rar.jar");
    }
  }

  @Test
  void aStoppedAdaptersClassLoaderIsCollectedWhileItsThreadLivesOn() throws Exception {
    for (int deployment = 0; deployment < 2; deployment++) {
      WeakReference<ClassLoader> loader = deployUseAndStop();

      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () -> {
                System.gc();
                return loader.get() == null;
              });
    }
  }

  @Test
  void aResourceThatOutlivesItsDeploymentStillAnswersWithAnXaCode() throws Exception {
    Xid xid = BranchId.random();
    XAResource resource;
    try (URLClassLoader loader = new URLClassLoader(unpack(), new ServerApis())) {
      ManagedConnectionFactory factory = deploy(loader);
      resource = factory.createManagedConnection(null, null).getXAResource();
      resource.start(xid, XAResource.TMNOFLAGS);
      ((ResourceAdapterAssociation) factory).getResourceAdapter().stop();
    }

    AdapterTestBase.assertCode(XAException.XAER_RMFAIL, () -> resource.commit(xid, false));
    AdapterTestBase.assertCode(
        XAException.XAER_RMFAIL, () -> resource.recover(XAResource.TMSTARTRSCAN));
  }

  private ManagedConnectionFactory deploy(ClassLoader loader) throws Exception {
    var adapter =
        (ResourceAdapter)
            loader.loadClass(TrothResourceAdapter.class.getName()).getConstructor().newInstance();
    var factory =
        (ManagedConnectionFactory)
            loader
                .loadClass(TrothManagedConnectionFactory.class.getName())
                .getConstructor()
                .newInstance();
    factory
        .getClass()
        .getMethod("setDirectory", String.class)
        .invoke(factory, directory.resolve("store").toString());
    ((ResourceAdapterAssociation) factory).setResourceAdapter(adapter);
    adapter.start(null);
    return factory;
  }

  private WeakReference<ClassLoader> deployUseAndStop() throws Exception {
    try (URLClassLoader loader = new URLClassLoader(unpack(), new ServerApis())) {
      ManagedConnectionFactory factory = deploy(loader);
      ManagedConnection connection = factory.createManagedConnection(null, null);
      connection.getLocalTransaction().begin();
      Object handle = connection.getConnection(null, null);
      assertThat(handle.getClass().getMethod("drop", String.class).invoke(handle, "absent"))
          .isEqualTo(false);
      connection.getLocalTransaction().commit();
      assertThat(connection.getMetaData().getEISProductVersion()).matches("\\d+\\.\\d+.*");
      ((ResourceAdapterAssociation) factory).getResourceAdapter().stop();
      return new WeakReference<>(loader);
    }
  }

  private URL[] unpack() throws IOException {
    Path into = Files.createTempDirectory(directory, "jars");
    List<URL> jars = new ArrayList<>();
    try (ZipFile archive = new ZipFile(ARCHIVE.toFile())) {
      for (ZipEntry entry :
          archive.stream().filter(each -> each.getName().endsWith(".jar")).toList()) {
        Files.copy(archive.getInputStream(entry), into.resolve(entry.getName()));
        jars.add(into.resolve(entry.getName()).toUri().toURL());
      }
    }
    return jars.toArray(URL[]::new);
  }

  /** Offers the JDK and the Jakarta APIs, and nothing else of the tests' class path. */
  private static final class ServerApis extends ClassLoader {
    ServerApis() {
      super(getPlatformClassLoader());
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      return name.startsWith("jakarta.")
          ? ArchiveIT.class.getClassLoader().loadClass(name)
          : super.findClass(name);
    }
  }
}
