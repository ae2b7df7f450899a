package dev.troth.itests.outages;

import dev.troth.Table;
import dev.troth.itests.support.Waiting;
import dev.troth.testing.Task;
import dev.troth.xa.Coordinator;
import jakarta.transaction.RollbackException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;

/**
 * A transaction over a store and a server, on a thread and a relay of its own, that stops at one
 * step of its commit until the test lets it go on.
 */
final class HeldTransaction implements AutoCloseable {
  /** The name under which the server is registered. */
  static final String SERVER = "server";

  final long number;
  final Step step;
  final Relay relay;
  private final boolean storeFirst;
  private final Participant.Client client;
  private final AtomicBoolean reached = new AtomicBoolean();
  private final CountDownLatch released = new CountDownLatch(1);
  private volatile boolean waiting;
  private Task<Boolean> commit;

  HeldTransaction(Participant participant, long number, Step step, boolean storeFirst)
      throws Exception {
    this.number = number;
    this.step = step;
    this.storeFirst = storeFirst;
    this.relay = new Relay(participant.server().port());
    this.client = participant.connect(relay.port(), number);
  }

  void begin(Coordinator coordinator, Table<Long, Long> table) {
    commit = Task.call(() -> run(coordinator, table));
  }

  void awaitStep() {
    Waiting.until(() -> waiting || relay.hasLostAReply() || commit.isDone());
    if (commit.isDone()) {
      throw new AssertionError(this + " ended before its step", commit.failure());
    }
  }

  void release() {
    released.countDown();
  }

  /** Returns whether it is over, or can only go on once its connection fails. */
  boolean isDoneOrStuck() {
    return commit.isDone() || relay.holdsARequest() || step.when == Step.When.REPLY_LOST;
  }

  /** Waits for the commit, and returns false if that threw {@link RollbackException}. */
  boolean committed() {
    try {
      return commit.result();
    } catch (AssertionError e) {
      throw new AssertionError(this + " has no clear outcome", e);
    }
  }

  private boolean run(Coordinator coordinator, Table<Long, Long> table) throws Exception {
    coordinator.userTransaction().begin();
    if (storeFirst) {
      table.add(number, 1);
    }
    coordinator.enlist(SERVER, resource((proxy, method, arguments) -> hold(method, arguments)));
    client.work().run();
    if (!storeFirst) {
      table.add(number, 1);
    }
    if (step == Step.BEFORE_ROLLBACK) {
      coordinator.enlist(SERVER, resource((proxy, method, arguments) -> voteNo(method)));
    }
    try {
      coordinator.userTransaction().commit();
      return true;
    } catch (RollbackException e) {
      return false;
    }
  }

  private Object hold(Method method, Object[] arguments) throws Throwable {
    boolean here = method.getName().equals(step.call) && !reached.getAndSet(true);
    if (here && step.when == Step.When.BEFORE) {
      awaitRelease();
    } else if (here && step.when == Step.When.REPLY_LOST) {
      relay.loseReplies();
    }
    try {
      Object result = method.invoke(client.resource(), arguments);
      if (here && step.when == Step.When.AFTER) {
        awaitRelease();
      }
      return result;
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private void awaitRelease() throws InterruptedException {
    waiting = true;
    released.await();
  }

  private static Object voteNo(Method method) throws XAException {
    if (method.getName().equals("prepare")) {
      throw new XAException(XAException.XA_RBINTEGRITY);
    }
    return method.getReturnType() == boolean.class ? false : null;
  }

  /** Makes a resource that is the same as no other. */
  private XAResource resource(InvocationHandler calls) {
    return (XAResource)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {XAResource.class},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "equals", "isSameRM" -> proxy == arguments[0];
                  case "hashCode" -> System.identityHashCode(proxy);
                  default -> calls.invoke(proxy, method, arguments);
                });
  }

  @Override
  public void close() {
    relay.close();
    release();
    try {
      client.connection().close();
    } catch (Exception broken) {
      // The outage has closed it.
    }
  }

  @Override
  public String toString() {
    return "Transaction "
        + number
        + " ("
        + step
        + (storeFirst ? ", store first)" : ", server first)");
  }
}
