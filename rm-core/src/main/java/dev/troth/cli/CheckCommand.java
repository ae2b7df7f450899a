package dev.troth.cli;

import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;

@Command(
    name = "check",
    description = "Read the whole store, and list what is wrong with it.",
    footer = "  troth check /var/lib/app/store")
final class CheckCommand extends StoreCommand {
  @Override
  Exit run() throws IOException {
    Row result;
    try (Bean bean = Bean.of(path, null);
        Progress progress = terminal.progress("Checking")) {
      result = Row.of(bean.call("check"));
    }
    List<?> problems = (List<?>) result.get("problems");
    if (json) {
      terminal.printJson(result.fields());
    } else {
      problems.forEach(problem -> terminal.print(problem.toString()));
      terminal.print(
          (problems.isEmpty() ? "Sound" : "Damaged")
              + ". Tables: "
              + result.text("tables")
              + ", records: "
              + result.text("records")
              + ", pages: "
              + result.text("pages"));
    }
    return problems.isEmpty() ? Exit.DONE : Exit.DAMAGED;
  }
}
