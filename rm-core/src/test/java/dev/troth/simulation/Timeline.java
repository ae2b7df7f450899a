package dev.troth.simulation;

import dev.troth.ForcedOutcome;
import dev.troth.Outcome;
import dev.troth.OutcomeUnknownException;
import dev.troth.PreparedTransaction;
import dev.troth.Snapshot;
import dev.troth.Store;
import dev.troth.TrothException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The states in which a store may be found after a crash: a run of its commit order. */
final class Timeline {
  /** The first is the newest that was acknowledged as forced. */
  private final List<Model> states = new ArrayList<>(List.of(Model.EMPTY));

  Model now() {
    return states.get(states.size() - 1);
  }

  Model durable() {
    return states.get(0);
  }

  /** Runs the call that leads to the next state, which is possible from the moment it begins. */
  void advance(Model next, boolean forced, Runnable call) {
    states.add(next);
    try {
      call.run();
    } catch (TrothException e) {
      if (!(e instanceof OutcomeUnknownException)) {
        states.remove(states.size() - 1); // Any other error promises that nothing was stored.
      }
      throw e;
    }
    if (forced) {
      settle(next);
    }
  }

  /** Notes that a state is the present one, and durable. */
  void settle(Model state) {
    states.clear();
    states.add(state);
  }

  /** Returns the state that a store is in, which must be one of the possible ones. */
  Model locate(Store store) {
    Contents tables;
    try (Snapshot snapshot = store.snapshot()) {
      tables = Contents.read(snapshot);
    }
    Set<String> prepared =
        store.prepared().stream().map(PreparedTransaction::id).collect(Collectors.toSet());
    Map<String, Outcome> forced =
        store.forcedOutcomes().stream()
            .collect(Collectors.toMap(ForcedOutcome::id, ForcedOutcome::outcome));
    List<String> backlog = Model.backlog(store);
    for (int i = states.size() - 1; i >= 0; i--) {
      Model state = states.get(i);
      if (state.prepared().keySet().equals(prepared)
          && state.forced().equals(forced)
          && state.backlog().equals(backlog)
          && state.tables().equals(tables)) {
        return state;
      }
    }
    throw new AssertionError(
        "The store holds %s, in doubt %s, forced %s, actions %s, which is none of %s"
            .formatted(tables, prepared, forced, backlog, states));
  }
}
