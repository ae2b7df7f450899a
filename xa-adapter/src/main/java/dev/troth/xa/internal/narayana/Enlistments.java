package dev.troth.xa.internal.narayana;

import com.arjuna.ats.jta.xa.XidImple;
import dev.troth.xa.internal.branch.StoreResource;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import javax.transaction.xa.XAResource;
import org.jboss.tm.XAResourceWrapper;
import org.jspecify.annotations.Nullable;

/** The resources of one transaction, and the time limit that they share. Thread-safe. */
final class Enlistments {
  private final Progress progress;
  private final int timeoutSeconds;
  private final long deadline;
  private final SourceNames sourceNames;
  private final Map<XAResource, EnlistedResource> byResource = new HashMap<>();
  private final Queue<EnlistedResource> inOrder = new ConcurrentLinkedQueue<>();

  /** Whether the application has called commit or rollback. Set without a call. */
  volatile boolean completionAsked;

  /** The thread whose transaction it is, or null while it is suspended. */
  volatile @Nullable Thread user = Thread.currentThread();

  Enlistments(Progress progress, int timeoutSeconds, SourceNames sourceNames) {
    this.sourceNames = sourceNames;
    this.progress = progress;
    this.timeoutSeconds = timeoutSeconds;
    this.deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(timeoutSeconds);
  }

  /**
   * Returns the one wrapper of a resource in this transaction.
   *
   * @param name what the application called it, or null if it came through the {@code Transaction}
   */
  synchronized EnlistedResource wrap(@Nullable String name, XAResource resource) {
    EnlistedResource known = byResource.get(resource);
    if (known == null) {
      known =
          EnlistedResource.of(
              new EnlistedResource.Source(
                  name == null ? ownName(resource) : name, resource, name != null),
              this);
      inOrder.add(known);
      byResource.put(resource, known);
    }
    return known;
  }

  private @Nullable String ownName(XAResource resource) {
    if (resource instanceof StoreResource store) {
      return store.name();
    }
    String name = resource instanceof XAResourceWrapper wrapper ? wrapper.getJndiName() : null;
    return name != null ? name : sourceNames.find(resource);
  }

  /** Returns the resource that started a branch, or null. */
  @Nullable EnlistedResource ownerOf(XidImple branch) {
    return inOrder.stream().filter(resource -> resource.owns(branch)).findAny().orElse(null);
  }

  /** Rolls back what Narayana has not reached, and returns whether nothing is left to try. */
  boolean rollBackLeftovers() {
    boolean done = true;
    for (EnlistedResource resource : inOrder) { // A branch cannot end while another has joined it.
      done &= !resource.isJoined() || resource.rollBackIfLeftOver();
    }
    for (EnlistedResource resource : inOrder) {
      done &= resource.rollBackIfLeftOver();
    }
    return done;
  }

  /** Rolls back the stores' branches, which never waits for another resource manager. */
  void rollBackStores() {
    for (EnlistedResource resource : inOrder) {
      if (resource.isStore()) {
        resource.rollBackIfLeftOver();
      }
    }
  }

  boolean isActiveInAStore() {
    return inOrder.stream().anyMatch(EnlistedResource::isActiveInStore);
  }

  /** Returns whether the coordinator gave the transaction up, and the application may work on. */
  boolean isApplicationUnaware() {
    Thread thread = user;
    return progress.reason() != null
        && !completionAsked
        && !progress.abandoned
        && (thread == null || thread.isAlive());
  }

  /** Returns whether a branch stays open until the application notices that it was given up. */
  boolean awaitsTheApplication() {
    return inOrder.stream().anyMatch(EnlistedResource::waitsForTheApplication);
  }

  Progress progress() {
    return progress;
  }

  int timeoutSeconds() {
    return timeoutSeconds;
  }

  /** Returns how long ago the time ran out, in nanoseconds, which is negative before that. */
  long overdueNanos() {
    return System.nanoTime() - deadline;
  }

  /** Returns whole milliseconds, rounded up, and at least one. */
  Duration timeLeft() {
    return Duration.ofMillis(Math.max(0, TimeUnit.NANOSECONDS.toMillis(-overdueNanos())) + 1);
  }
}
