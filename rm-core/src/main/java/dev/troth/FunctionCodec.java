package dev.troth;

import dev.troth.internal.io.Require;
import java.util.function.Function;

/** A codec made of two functions. */
record FunctionCodec<T>(
    String name, Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder)
    implements Codec<T> {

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
