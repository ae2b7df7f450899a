package dev.troth.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.Codec;
import dev.troth.StoreOptions;
import dev.troth.TableSpec;
import dev.troth.Transaction;
import dev.troth.internal.io.RealDisk;
import dev.troth.internal.store.Engine;
import dev.troth.testing.ChildJvm;
import dev.troth.testing.Folders;
import dev.troth.testing.Tables;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ToolTest extends ToolTestBase {

  @Test
  void recordsGoInAndOutThroughTheirCodecs() {
    troth("put", store, "--table", "accounts", "--value-codec", "long", "rent", "100").lines();
    troth("put", store, "tax", "--", "-5").lines();
    assertThat(troth("get", store, "rent").lines()).containsExactly("100");
    assertThat(troth("scan", store, "--reverse").lines()).containsExactly("tax\t-5", "rent\t100");
    assertThat(troth("scan", store, "--prefix", "r", "--json").lines())
        .containsExactly("{\"key\":\"rent\",\"value\":100}");
    assertThat(troth("scan", store, "--hex", "--limit", "1").lines())
        .containsExactly("0x72656e74\t0x8000000000000064");
    troth("remove", store, "rent").lines();
    assertThat(troth("remove", store, "rent").code()).isOne();
    troth("get", store, "rent").failsWith(1, "no such key");
    troth("put", store, "rent", "lots").failsWith(2, "the codec long", "\"lots\"");
    troth("put", store, "--hex", "00", "01").failsWith(2, "8 bytes");
    troth("put", store, "--table", "pairs", "--key-codec", "tuple(string,int)", "ann, 7", "x")
        .lines();
    assertThat(troth("get", store, "--table", "pairs", "(ann, 7)", "--raw").out()).isEqualTo("x");
    troth("scan", store).failsWith(2, "--table", "[accounts, pairs]");
    assertThat(troth("tables", store).lines())
        .containsExactly(
            "accounts\ttree\tstring\tlong\t1", "pairs\ttree\ttuple(string,int)\tstring\t1");
  }

  @Test
  void mistakenArgumentsAreRefusedAndCreateNothing() {
    troth("put", store, "a", "1").failsWith(5, "There is no store", "--table");
    troth("put", store, "--table", "t", "--key-codec", "int", "a", "1")
        .failsWith(2, "the codec int");
    troth("put", store, "--table", "t", "k".repeat(3000), "1").failsWith(2, "2048");
    troth("put", store, "--table", "t", "caf\ufffd", "1").failsWith(2, "locale");
    troth("put", store, "--table", "t", "a", "-hi").failsWith(2, "VALUE");
    troth("restore", store, "--from", home, "--to-time", "noon").failsWith(2, "2026-03-01T02:00Z");
    assertThat(home).isEmptyDirectory();

    troth("put", store, "--table", "t", "--archive", home.resolve("archive"), "--", "a", "-hi")
        .lines();
    troth("put", store, "a", "1", "--archive", home.resolve("typo"))
        .failsWith(2, "--archive " + home.resolve("archive"));
    troth("put", store, "a", "1", "--value-codec", "long", "--no-archive")
        .failsWith(2, "string to string");
    troth("put", store, "a", "-", "--archive", home.resolve("other"))
        .failsWith(2, "give --no-archive and that --archive");
    troth("put", store, "--no-archive", "--archive", home.resolve("other"), "--", "a", "-hi")
        .lines();
    assertThat(home.resolve("other")).isNotEmptyDirectory();
    troth("scan", store, "--limit", "-1").failsWith(2, "--limit");
    assertThat(troth("scan", store).lines()).containsExactly("a\t-hi");
  }

  @Test
  void aClosedPipeIsNoNewsButAFullDiskIs() {
    troth("put", store, "--table", "t", "a", "1").lines();
    assertThat(failingToWrite("Broken pipe")).isEqualTo(new Result(6, "", ""));
    failingToWrite("No space left on device").failsWith(6, "No space");
  }

  @Test
  void controlCharactersNeverReachTheTerminal() {
    String nasty = "a\033[2J\n\t" + (char) 0x9B + (char) 0x202E + "\"";
    fill(
        open -> {
          TableSpec<String, String> spec = TableSpec.tree(nasty, Codec.STRING, Codec.STRING);
          open.run(tx -> tx.table(spec).put(nasty, nasty));
          Transaction tx = open.begin();
          tx.table(spec).put(nasty, "");
          tx.prepare(nasty, new byte[0]);
        });
    String spelt = "a\\u001b[2J\\u000a\\u0009\\u009b\\u202e";
    for (Result result :
        List.of(
            troth("tables", store),
            troth("scan", store),
            troth("scan", store, "--json"),
            troth("get", store, nasty),
            troth("in-doubt", store),
            troth("in-doubt", store, "--json"),
            troth("get", store, "--table", "none", "k"),
            troth("stat", store, nasty),
            troth("resolve", store, nasty, "commit"))) {
      assertThat(result.out() + result.err()).contains(spelt).matches("[ -~\t\n]*");
    }
    answering("", true, "get", store, nasty, "--raw").failsWith(2, "terminal");
    troth("resolve", store, spelt + '"', "commit", "--yes").lines();
  }

  @Test
  void resolveExplainsAndAsks() {
    fill(open -> Tables.prepare(open, "order-17", "rent", 100));
    assertThat(troth("in-doubt", store).lines())
        .contains("order-17", "  holds the exclusive lock on key \"rent\" of table \"accounts\"");
    for (String answer : List.of("", "no\n", "yes please\n")) {
      Result declined = answering(answer, false, "resolve", store, "order-17", "commit");
      assertThat(declined.code()).isOne();
      assertThat(declined.err()).contains("heuristic", "Commit it?");
    }
    troth("resolve", store, "order-1", "commit", "--yes").failsWith(2, "No transaction in doubt");
    answering("yes\n", false, "resolve", store, "order-17", "commit").lines();
    assertThat(troth("get", store, "rent").lines()).containsExactly("100");
    assertThat(troth("in-doubt", store, "--json").out())
        .startsWith("{\"inDoubt\":[],\"forcedOutcomes\":[{")
        .contains("\"outcome\":\"COMMIT\"");
    troth("forget", store, "order-17").lines();
    assertThat(troth("in-doubt", store).lines()).containsExactly("Nothing is in doubt.");
  }

  @Test
  void commandsThatOnlyReadNeverCreateOrChangeAStore() throws IOException {
    List<List<Object>> commands =
        List.of(
            List.of("stat"),
            List.of("tables"),
            List.of("get", "rent"),
            List.of("scan"),
            List.of("check"),
            List.of("in-doubt"),
            List.of("dump"),
            List.of("backup", home.resolve("backup")),
            List.of("salvage", home.resolve("salvaged")),
            List.of("sync", home.resolve("backup")),
            List.of("serve", "--table", "accounts"));
    commands.forEach(command -> on(store, command).failsWith(5, "There is no store"));
    Stream.of(
            List.<Object>of("compact"),
            List.<Object>of("remove", "rent"),
            List.<Object>of("forget", "id"))
        .forEach(command -> on(store, command).failsWith(5, "There is no store"));
    assertThat(home).isEmptyDirectory();

    Engine engine =
        Engine.open(new RealDisk(Files.createDirectory(store)), StoreOptions.defaults());
    Tables.put(engine.newHandle(() -> {}), "rent", 1);
    engine.abandon();
    Map<String, ByteBuffer> before = contents();
    commands.forEach(command -> on(store, command).lines());
    assertThat(contents()).isEqualTo(before).hasSize(2);
  }

  @Test
  void aStoreIsBackedUpRestoredCompactedCheckedAndSalvaged() {
    Path archive = home.resolve("archive");
    Path backup = home.resolve("backup");
    troth("put", store, "--table", "t", "a", "1", "--archive", archive).lines();
    assertThat(troth("backup", store, backup, "--json").out()).matches("\\{\"position\":\\d+}\\s+");
    troth("put", store, "b", "2").failsWith(2, "--archive " + archive);
    troth("put", store, "b", "2", "--archive", archive).lines();
    assertThat(troth("compact", store, "--archive", archive).out())
        .contains("The data file went from");
    troth("restore", home.resolve("new"), "--from", backup, "--log", home.resolve("typo"))
        .failsWith(2, "no directory", "typo");
    troth("restore", home.resolve("new"), "--from", backup, "--log", archive).lines();
    assertThat(troth("scan", home.resolve("new")).lines()).containsExactly("a\t1", "b\t2");
    troth("restore", home.resolve("early"), "--from", backup, "--to-time", "2001-01-01T00:00Z")
        .failsWith(2, "cannot be rolled back");

    assertThat(troth("check", store).out()).startsWith("Sound");
    Folders.edit(backup.resolve("troth.data"), bytes -> bytes[5 * 8192 + 100] ^= 1);
    assertThat(troth("check", backup))
        .returns(4, Result::code)
        .matches(result -> result.out().contains("page 2"));
    troth("scan", backup).failsWith(4, "damaged");
    assertThat(troth("salvage", backup, home.resolve("rest")))
        .returns(1, Result::code)
        .matches(result -> result.out().contains("is lost"));
  }

  @Test
  void syncReportsAndRepairsLocallyAndThroughACommand() {
    Path other = home.resolve("other");
    troth("put", store, "--table", "t", "both", "1").lines();
    troth("put", store, "mine", "1").lines();
    troth("put", other, "--table", "t", "both", "2").lines();
    Result differences = troth("sync", store, other, "--table", "t");
    assertThat(differences.code()).isOne();
    assertThat(differences.out())
        .startsWith("different\tboth\nonly here\tmine\nOnly here: 1, only there: 0, different: 1.");
    assertThat(troth("sync", store, other, "--merge"))
        .returns(1, Result::code)
        .matches(result -> result.out().startsWith("unresolved\tboth"));
    troth("sync", store, other, "--merge", "--prefer", "higher").lines();
    troth("sync", store, other).lines();
    troth("sync", store, other, "--pull", "--push").failsWith(2, "at most one");

    String serve =
        String.join(
            " ", ChildJvm.command(List.of(), Main.class, "serve", other, "--table", "t").command());
    Path third = home.resolve("third");
    troth("sync", third, "--table", "t", "--pull", "--command", serve).lines();
    assertThat(troth("scan", third).lines()).containsExactly("both\t2", "mine\t1");
    assertThat(troth("sync", third, "--push", "--command", serve))
        .returns(6, Result::code)
        .matches(result -> result.err().contains("for writing"));
    troth("remove", third, "mine").lines();
    troth("sync", third, "--push", "--command", serve + " --write").lines();
    troth("sync", other, home.resolve("fourth"), "--push").lines();
    assertThat(troth("scan", home.resolve("fourth")).lines()).containsExactly("both\t2");
    troth("sync", store, "--command", "echo Welcome; sleep 1").failsWith(6, "does not speak");
  }

  @Test
  void helpHasExamplesAndTheExitCodes() {
    String help = troth("--help").out();
    assertThat(help).contains("0   Done", "3   Another process", "6   Anything else");
    assertThat(
            "stat tables get put remove scan check in-doubt resolve forget backup restore compact salvage dump load sync serve"
                .split(" ", -1))
        .allSatisfy(
            command -> assertThat(troth(command, "--help").out()).contains("Examples:\n  troth "));
    assertThat(troth("help", "put").out()).isEqualTo(troth("put", "--help").out());
    troth().failsWith(2, "--help");
    troth("frobnicate").failsWith(2, "frobnicate");
  }

  @Test
  void onlyATerminalGetsAProgressBar() {
    fill(open -> {});
    assertThat(troth("check", store).err()).isEmpty();
    assertThat(answering("", true, "check", store).err()).contains("\rChecking");
  }

  private Result failingToWrite(String reason) {
    OutputStream out =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            throw new IOException(reason);
          }
        };
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(InputStream.nullInputStream(), out, new PrintStream(err, true, UTF_8), false);
    return new Result(Main.run(terminal, "scan", store.toString()), "", err.toString(UTF_8));
  }

  private static Result on(Path path, List<Object> command) {
    return troth(
        Stream.concat(Stream.of(command.get(0), path), command.stream().skip(1)).toArray());
  }

  private Map<String, ByteBuffer> contents() throws IOException {
    try (Stream<Path> files = Files.list(store)) {
      return files.collect(
          Collectors.toMap(Path::toString, file -> ByteBuffer.wrap(Folders.read(file))));
    }
  }
}
