package dev.troth.cli;

import java.io.PrintStream;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar, or nothing if there is no terminal. */
final class Progress implements AutoCloseable {
  private static final int WIDTH = 78;

  private final @Nullable ProgressBar bar;
  private final @Nullable PrintStream terminal;

  Progress(String task, @Nullable PrintStream terminal) {
    this.terminal = terminal;
    this.bar =
        terminal == null
            ? null
            : new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(-1)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200)
                .continuousUpdate()
                .setConsumer(
                    new DelegatingProgressBarConsumer(line -> terminal.print("\r" + line), WIDTH))
                .build();
  }

  void at(long done, long total) {
    if (bar != null) {
      bar.maxHint(total).stepTo(done);
    }
  }

  @Override
  public void close() {
    if (bar != null && terminal != null) {
      bar.close();
      terminal.print("\r" + " ".repeat(WIDTH) + "\r");
    }
  }
}
