package dev.troth.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** The limit of any forced commit: one small overwrite and one force, with no store around them. */
final class BareDisk implements Subject, Subject.Client {
  private static final int RECORD = 160;
  private static final int SIZE = 16 << 20;

  private final FileChannel file;
  private final ByteBuffer record = ByteBuffer.allocateDirect(RECORD);
  private long writes;

  BareDisk(Path directory) throws IOException {
    file =
        FileChannel.open(
            Files.write(directory.resolve("log"), new byte[SIZE]), StandardOpenOption.WRITE);
    file.force(true);
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public void commit(List<byte[]> keys, boolean forced) throws IOException {
    file.write(record.clear().put(0, keys.get(0)), writes++ % (SIZE / RECORD) * RECORD);
    file.force(false);
  }

  @Override
  public void get(List<byte[]> keys) {
    assertThat(keys).as("reads of a disk that holds no records").isEmpty();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
