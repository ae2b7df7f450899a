package dev.troth.examples.spring;

import dev.troth.Store;
import dev.troth.xa.Coordinator;
import dev.troth.xa.XaSession;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import io.agroal.narayana.NarayanaTransactionIntegration;
import java.nio.file.Path;
import java.sql.SQLException;
import org.apache.derby.jdbc.EmbeddedXADataSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.transaction.jta.JtaTransactionManager;

/** The beans that give Spring a JTA transaction manager. It closes them in the right order. */
@Configuration(proxyBeanMethods = false)
class Wiring {
  /** The coordinator and the pool must know the database by the same name. */
  private static final String DATABASE = "sales";

  private final Path home;

  Wiring(@Value("${troth.home}") String home) {
    this.home = Path.of(home);
    System.setProperty("derby.stream.error.file", this.home.resolve("derby.log").toString());
  }

  @Bean
  Store store() {
    return Store.open(home.resolve("store"));
  }

  @Bean
  Coordinator coordinator(Store store) {
    EmbeddedXADataSource recovery = new EmbeddedXADataSource();
    recovery.setDatabaseName(home.resolve(DATABASE).toString());
    recovery.setCreateDatabase("create");
    return Coordinator.builder(home.resolve("coordinator"))
        .store(store)
        .database(DATABASE, recovery)
        .start();
  }

  @Bean
  JtaTransactionManager transactionManager(Coordinator coordinator) {
    var manager =
        new JtaTransactionManager(coordinator.userTransaction(), coordinator.transactionManager());
    manager.setTransactionSynchronizationRegistry(coordinator.synchronizationRegistry());
    return manager;
  }

  @Bean
  XaSession session(Coordinator coordinator, Store store) {
    return coordinator.session(store);
  }

  @Bean
  AgroalDataSource dataSource(Coordinator coordinator) throws SQLException {
    var configuration = new AgroalDataSourceConfigurationSupplier();
    configuration
        .connectionPoolConfiguration()
        .maxSize(10)
        .transactionIntegration(
            new NarayanaTransactionIntegration(
                coordinator.transactionManager(), coordinator.synchronizationRegistry(), DATABASE))
        .connectionFactoryConfiguration()
        .connectionProviderClass(EmbeddedXADataSource.class)
        .jdbcProperty("databaseName", home.resolve(DATABASE).toString());
    return AgroalDataSource.from(configuration);
  }
}
