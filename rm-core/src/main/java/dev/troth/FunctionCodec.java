package dev.troth;

import dev.troth.internal.io.Require;
import java.util.function.Function;

/** A codec made of two functions. */
final class FunctionCodec<T> implements Codec<T> {
  private final String name;
  private final Function<? super T, byte[]> encoder;
  private final Function<byte[], ? extends T> decoder;

  FunctionCodec(
      String name, Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder) {
    this.name = name;
    this.encoder = encoder;
    this.decoder = decoder;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public byte[] encode(T value) {
    return encoder.apply(Require.present(value, "The value to encode"));
  }

  @Override
  public T decode(byte[] bytes) {
    return decoder.apply(Require.present(bytes, "The array to decode"));
  }

  @Override
  public String toString() {
    return name;
  }
}
