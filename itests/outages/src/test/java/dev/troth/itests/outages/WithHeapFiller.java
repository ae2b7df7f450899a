package dev.troth.itests.outages;

import dev.troth.examples.orders.OrderIntake;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs the orders example beside a thread that uses up the heap when told to, as another part of a
 * program might. For each byte on standard input it keeps the heap full for that many times 10 ms,
 * and then answers with a byte on standard output. The process halts when the input ends.
 */
final class WithHeapFiller {
  private static Object[] garbage;

  private WithHeapFiller() {}

  public static void main(String[] args) throws Exception {
    Thread filler = new Thread(WithHeapFiller::obey, "heap-filler");
    filler.setDaemon(true);
    filler.start();
    OrderIntake.main(args);
  }

  private static void obey() {
    try (var commands = new FileInputStream(FileDescriptor.in);
        var answers = new FileOutputStream(FileDescriptor.out)) {
      fill(0); // Links what it calls while there is room for that.
      for (int ticks; (ticks = commands.read()) >= 0; ) {
        fill(ticks * 10_000_000L);
        answers.write(ticks);
      }
    } catch (IOException testIsGone) {
      // The same as the end of the input.
    } finally {
      Runtime.getRuntime().halt(2);
    }
  }

  private static void fill(long nanos) {
    for (int length = 1 << 16; nanos > 0 && length > 0; ) {
      try {
        Object[] more = new Object[length];
        more[0] = garbage;
        garbage = more;
      } catch (OutOfMemoryError full) {
        length /= 16;
      }
    }
    LockSupport.parkNanos(nanos);
    garbage = null;
  }
}
