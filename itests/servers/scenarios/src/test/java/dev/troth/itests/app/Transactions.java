package dev.troth.itests.app;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;

/** Runs work in container-managed transactions. */
@ApplicationScoped
public class Transactions {
  public interface Work {
    void run() throws Exception;
  }

  /** Thrown by work to make the container roll back. */
  public static final class Undo extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  @Transactional(rollbackOn = Exception.class)
  public void required(Work work) throws Exception {
    work.run();
  }

  @Transactional(value = Transactional.TxType.REQUIRES_NEW, rollbackOn = Exception.class)
  public void requiresNew(Work work) throws Exception {
    work.run();
  }

  @Transactional(Transactional.TxType.NOT_SUPPORTED)
  public void notSupported(Work work) throws Exception {
    work.run();
  }
}
