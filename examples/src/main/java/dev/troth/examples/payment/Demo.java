package dev.troth.examples.payment;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;

/**
 * Runs a {@link Payer}, shows what its crash left, and recovers. The argument is a work directory.
 */
public final class Demo {
  private static final Map<String, Long> OPENING = Map.of("gift card", 30L, "savings", 100L);

  private Demo() {}

  public static void main(String[] args) throws Exception {
    Path home = Files.createTempDirectory(Path.of(args[0]).toAbsolutePath(), "demo");
    try (Books books = new Books(home)) {
      books.create(OPENING);
      System.out.println(
          "Before: wallet (Troth) " + books.wallet() + ", till (Derby) " + books.till());
    }

    System.out.println("A child JVM pays " + Payer.PRICE + " in one JTA transaction:");
    require(runPayer(home) == Payer.HALTED, "the payer did not reach its commit");

    try (Books books = new Books(home)) {
      System.out.println("After the crash: wallet " + books.wallet());
      System.out.println(
          "  Troth's XAResource.recover: " + Arrays.toString(books.inDoubtInStore()));
      System.out.println("  branches in doubt in Derby: " + books.inDoubtInDatabase().length);
      require(books.inDoubtInStore().length == 1, "the store should have one branch in doubt");

      books.startCoordinator().close();

      int inDoubt = books.inDoubtInStore().length + books.inDoubtInDatabase().length;
      require(inDoubt == 0, inDoubt + " branches are still in doubt");
      Map<String, Long> wallet = books.wallet();
      long till = books.till();
      System.out.println(
          "After restarting the coordinator: wallet "
              + wallet
              + ", till "
              + till
              + ", in doubt "
              + inDoubt);
      require(
          till == Payer.PRICE && sum(wallet) + till == sum(OPENING), "the books do not balance");
      System.out.println(
          "Both sides committed, and the books balance at " + (sum(wallet) + till) + ".");
    }
  }

  private static int runPayer(Path home) throws IOException, InterruptedException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classPath = System.getProperty("java.class.path");
    return new ProcessBuilder(java, "-cp", classPath, Payer.class.getName(), home.toString())
        .inheritIO()
        .start()
        .waitFor();
  }

  private static long sum(Map<String, Long> wallet) {
    return wallet.values().stream().mapToLong(Long::longValue).sum();
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalStateException("The demo failed: " + otherwise);
    }
  }
}
