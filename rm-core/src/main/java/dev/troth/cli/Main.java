package dev.troth.cli;

import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The tool's entry point. */
@Command(
    name = "troth",
    description =
        "Looks into Troth stores, settles their transactions in doubt, and moves their data.",
    synopsisSubcommandLabel = "COMMAND STORE ...",
    subcommands = {
      StatCommand.class,
      TablesCommand.class,
      GetCommand.class,
      PutCommand.class,
      RemoveCommand.class,
      ScanCommand.class,
      CheckCommand.class,
      InDoubtCommand.class,
      ResolveCommand.class,
      ForgetCommand.class,
      BackupCommand.class,
      RestoreCommand.class,
      CompactCommand.class,
      SalvageCommand.class,
      DumpCommand.class,
      LoadCommand.class,
      SyncCommand.class,
      ServeCommand.class
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  troth in-doubt /var/lib/app/store",
      "  troth resolve --help",
      "  troth get store -- -a-key-that-begins-with-a-dash"
    })
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the release.")
  boolean version;

  private Main() {}

  public static void main(String[] arguments) {
    // The store's warnings become one line each, with no stack trace.
    System.setProperty("java.util.logging.SimpleFormatter.format", "troth: %5$s%n");
    System.exit(run(Terminal.ofProcess(), arguments));
  }

  static int run(Terminal terminal, String... arguments) {
    // The JVM has already replaced what it could not decode, so the real bytes are gone.
    if (Arrays.stream(arguments).anyMatch(argument -> argument.contains("\ufffd"))) {
      return terminal.fail(
          Exit.USAGE,
          "An argument has bytes that are no text in this locale. Use a UTF-8 locale, or --hex");
    }
    CommandLine line =
        new CommandLine(new Main())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setPosixClusteredShortOptionsAllowed(false)
            .registerConverter(OffsetDateTime.class, Main::time)
            .setOut(terminal.text())
            .setParameterExceptionHandler(
                (e, given) ->
                    terminal.fail(
                        Exit.USAGE,
                        e.getMessage()
                            + ". See "
                            + e.getCommandLine().getCommandSpec().qualifiedName()
                            + " --help"))
            .setExecutionExceptionHandler(
                (e, command, parsed) ->
                    Exit.isClosedPipe(e)
                        ? Exit.FAILED.code()
                        : terminal.fail(Exit.of(e), Exit.describe(e)));
    line.getCommandSpec()
        .version("Troth " + Main.class.getPackage().getImplementationVersion())
        .usageMessage()
        .exitCodeListHeading("%nExit codes:%n")
        .exitCodeList(Exit.meanings());
    line.getSubcommands().values().forEach(command -> prepare(command, terminal));
    try {
      return line.execute(helpLast(arguments));
    } catch (OutOfMemoryError e) {
      return terminal.fail(Exit.FAILED, "The heap is full. Give java more with -Xmx");
    } finally {
      terminal.text().flush();
    }
  }

  private static void prepare(CommandLine line, Terminal terminal) {
    StoreCommand command = line.getCommand();
    command.terminal = terminal;
    if (!command.printsJson()) {
      // The flag stays, since release 1.0.0 had it.
      OptionSpec json = line.getCommandSpec().findOption("--json");
      line.getCommandSpec().remove(json).addOption(json.toBuilder().hidden(true).build());
    }
  }

  private static OffsetDateTime time(String text) {
    try {
      return OffsetDateTime.parse(text);
    } catch (DateTimeParseException e) {
      throw new TypeConversionException(
          "expected a time with an offset, as in 2026-03-01T02:00Z, but got \"" + text + '"');
    }
  }

  /** Turns {@code help put} into {@code put --help}. */
  private static String[] helpLast(String[] arguments) {
    return arguments.length > 0 && arguments[0].equals("help")
        ? Stream.concat(Arrays.stream(arguments).skip(1), Stream.of("--help"))
            .toArray(String[]::new)
        : arguments;
  }
}
