package dev.troth.xa.internal;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.function.Consumer;

/** A stream that tells its owner when it is closed, which any thread may do. */
final class OwnedInput extends FilterInputStream {
  private final Consumer<OwnedInput> onClose;

  OwnedInput(InputStream stream, Consumer<OwnedInput> onClose) {
    super(stream);
    this.onClose = onClose;
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e); // The store's streams throw none.
    } finally {
      onClose.accept(this);
    }
  }
}
