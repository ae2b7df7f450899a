package dev.troth.xa;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Collects what the coordinator and Narayana warn of, and keeps it off the console. */
final class Warnings extends Handler implements BeforeEachCallback, AfterEachCallback {
  private static final List<Logger> LOGGERS =
      List.of(Logger.getLogger("dev.troth.xa"), Logger.getLogger("com.arjuna"));

  private final List<String> messages = new CopyOnWriteArrayList<>();

  List<String> messages() {
    return messages;
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    for (Logger logger : LOGGERS) {
      logger.addHandler(this);
      logger.setUseParentHandlers(false);
    }
  }

  @Override
  public void afterEach(ExtensionContext context) {
    for (Logger logger : LOGGERS) {
      logger.removeHandler(this);
      logger.setUseParentHandlers(true);
    }
  }

  @Override
  public void publish(LogRecord record) {
    if (record.getLevel().intValue() >= Level.WARNING.intValue()) {
      messages.add(String.valueOf(record.getMessage()));
    }
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
