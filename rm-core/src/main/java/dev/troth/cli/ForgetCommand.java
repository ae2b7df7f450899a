package dev.troth.cli;

import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "forget",
    description = "Forget a forced outcome, once its coordinator will not ask again.",
    footer = "  troth forget /var/lib/app/store xid:131077:0a1b:2c")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class ForgetCommand extends StoreCommand {
  @Parameters(index = "1", paramLabel = "ID", description = "The id that in-doubt shows.")
  String id;

  @Mixin Writing writing;

  @Override
  Exit run() throws IOException {
    try (Bean bean = Bean.of(path, writing)) {
      String stored =
          InDoubtCommand.find(bean.list("ForcedOutcomes"), id, "No forced outcome").text("id");
      bean.call("forget", stored);
      return report("Forgotten.", "id", stored);
    }
  }
}
