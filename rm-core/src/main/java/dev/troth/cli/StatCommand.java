package dev.troth.cli;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(
    name = "stat",
    description = "Show the store's figures, and who waits for whom.",
    footer = "  troth stat /var/lib/app/store")
final class StatCommand extends StoreCommand {
  @Override
  Exit run() throws IOException {
    try (Bean bean = Bean.of(path, null)) {
      Map<String, Object> figures = new LinkedHashMap<>();
      Row all = Row.of(bean.call(Agent.FIGURES));
      all.fields().forEach((name, value) -> figures.put(uncapitalize(name.toString()), value));
      figures.put("running", bean.isInAnotherProcess());
      boolean failed = all.get("Failed").equals(true);
      Object active = bean.call("ActiveTransactions");
      Object actions = failed ? List.of() : bean.call("PendingActions");
      figures.put("inDoubt", failed ? "unknown" : bean.list("InDoubt").size());
      if (json) {
        figures.putAll(Json.object("activeTransactions", active, "pendingActions", actions));
        terminal.printJson(figures);
      } else {
        figures.forEach((name, value) -> terminal.print("%-22s%s".formatted(name, value)));
        Row.all(active).forEach(this::printActive);
        Row.all(actions).forEach(this::printActions);
      }
    }
    return Exit.DONE;
  }

  private void printActive(Row active) {
    terminal.print("Active for " + active.age("ageMillis") + ": " + active.text("name"));
    Row.all(active.get("waitingFor"))
        .forEach(lock -> terminal.print("  waits for the " + lock.asLock()));
    ((List<?>) active.get("blockedBy"))
        .forEach(blocker -> terminal.print("  is blocked by " + blocker));
  }

  private void printActions(Row actions) {
    terminal.print(
        "Actions for \""
            + actions.text("handler")
            + "\": "
            + actions.text("waiting")
            + ", the oldest for "
            + actions.age("oldestAgeMillis"));
    if (actions.number("failures") > 0) {
      terminal.print(
          "  failed "
              + actions.text("failures")
              + " times, last with "
              + actions.text("lastFailure"));
    }
  }

  private static String uncapitalize(String name) {
    return Character.toLowerCase(name.charAt(0)) + name.substring(1);
  }
}
