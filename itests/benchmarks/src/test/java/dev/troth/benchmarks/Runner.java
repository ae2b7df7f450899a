package dev.troth.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.troth.testing.Folders;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * One contender's JVM. It reads the name of a workload and a number of milliseconds from each line,
 * and answers with a rate, so that the rounds of all contenders can take turns while each stays
 * warm.
 */
final class Runner {
  static final String ANSWER = "rate ";

  private final Contender contender;
  private final Path home;
  private final List<Subject.Client> clients = new ArrayList<>();
  private Subject subject;

  private Runner(Contender contender, Path home) {
    this.contender = contender;
    this.home = home;
  }

  public static void main(String[] args) throws Exception {
    Runner runner = new Runner(Contender.valueOf(args[0]), Path.of(args[1]));
    BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = commands.readLine(); line != null; line = commands.readLine()) {
      String[] words = line.split(" ", 2);
      Workload workload = Workload.valueOf(words[0]);
      System.out.println(
          ANSWER
              + (workload == Workload.LOAD
                  ? runner.load()
                  : runner.measure(workload, Duration.ofMillis(Long.parseLong(words[1])))));
    }
    Runtime.getRuntime().halt(0);
  }

  private double load() throws Exception {
    Path directory = home.resolve("load");
    Folders.delete(directory);
    long start = System.nanoTime();
    try (Subject fresh = contender.opener.open(Files.createDirectories(directory))) {
      fill(fresh.client(), Records.COUNT, 1000);
    }
    return Records.COUNT / Meter.secondsSince(start);
  }

  private double measure(Workload workload, Duration time) throws Exception {
    if (subject == null) {
      subject = contender.opener.open(Files.createDirectories(home.resolve("table")));
      if (contender != Contender.DISK) {
        fill(
            subject.client(),
            Records.COUNT,
            contender.workloads.contains(Workload.LOAD) ? 1000 : 100_000);
      }
    }
    while (clients.size() < workload.threads) {
      clients.add(subject.client());
    }
    double rate =
        Meter.rate(workload.threads, time, thread -> workload.step(clients.get(thread), thread));
    if (workload == Workload.TRANSFERS) {
      long total = 0;
      for (int account = 0; account < Workload.ACCOUNTS; account++) {
        total += clients.get(0).balance(Workload.account(account));
      }
      assertThat(total).isZero();
    }
    clients.get(0).get(Records.keys(0, contender == Contender.DISK ? 0 : 1000));
    return rate;
  }

  static void fill(Subject.Client client, int records, int batch) throws Exception {
    for (int from = 0; from < records; from += batch) {
      client.commit(Records.keys(from, batch), false);
    }
  }
}
