package dev.troth.itests.ironjacamar;

import jakarta.resource.spi.ManagedConnectionFactory;
import jakarta.resource.spi.TransactionSupport.TransactionSupportLevel;
import org.jboss.jca.common.api.metadata.common.FlushStrategy;
import org.jboss.jca.core.api.connectionmanager.pool.PoolConfiguration;
import org.jboss.jca.core.connectionmanager.ConnectionManager;
import org.jboss.jca.core.connectionmanager.ConnectionManagerFactory;
import org.jboss.jca.core.connectionmanager.ccm.CachedConnectionManagerImpl;
import org.jboss.jca.core.connectionmanager.pool.api.Pool;
import org.jboss.jca.core.connectionmanager.pool.api.PoolFactory;
import org.jboss.jca.core.connectionmanager.pool.api.PoolStrategy;
import org.jboss.jca.core.connectionmanager.pool.mcp.ManagedConnectionPoolFactory;
import org.jboss.jca.core.spi.transaction.TransactionIntegration;

/** How a connection definition in WildFly differs from the defaults. */
enum Setting {
  DEFAULTS,
  NO_LAZY_ENLISTMENT,
  LOCAL_TRANSACTION,
  LOCAL_TRANSACTION_AND_NO_LAZY_ENLISTMENT,
  INTERLEAVING,
  INTERLEAVING_AND_NO_LAZY_ENLISTMENT,
  NOT_SHARABLE,
  NO_TX_SEPARATE_POOL,
  NEVER_THE_SAME_RM,
  UNWRAPPED_RESOURCE,
  PADDED_XID;

  boolean enlistsLazily() {
    return !name().endsWith("NO_LAZY_ENLISTMENT");
  }

  Pool pool(ManagedConnectionFactory factory) {
    Pool pool =
        new PoolFactory()
            .create(
                PoolStrategy.ONE_POOL,
                factory,
                new PoolConfiguration(),
                this == NO_TX_SEPARATE_POOL,
                this != NOT_SHARABLE,
                ManagedConnectionPoolFactory.DEFAULT_IMPLEMENTATION);
    pool.setName(name());
    return pool;
  }

  ConnectionManager manager(Pool pool, TransactionIntegration transactions) {
    ConnectionManager manager =
        new ConnectionManagerFactory()
            .createTransactional(
                name().startsWith("LOCAL_TRANSACTION")
                    ? TransactionSupportLevel.LocalTransaction
                    : TransactionSupportLevel.XATransaction,
                pool,
                /* subjectFactory= */ null,
                /* securityDomain= */ null,
                /* useCcm= */ true,
                new CachedConnectionManagerImpl(transactions),
                /* sharable= */ this != NOT_SHARABLE,
                enlistsLazily(),
                /* connectable= */ false,
                /* tracking= */ null,
                /* enlistmentTrace= */ null,
                FlushStrategy.FAILING_CONNECTION_ONLY,
                /* allocationRetry= */ null,
                /* allocationRetryWaitMillis= */ null,
                transactions,
                /* interleaving= */ name().startsWith("INTERLEAVING"),
                /* xaResourceTimeout= */ null,
                /* isSameRMOverride= */ this == NEVER_THE_SAME_RM ? false : null,
                /* wrapXAResource= */ this != UNWRAPPED_RESOURCE,
                /* padXid= */ this == PADDED_XID);
    manager.setJndiName("java:/eis/troth");
    return manager;
  }
}
