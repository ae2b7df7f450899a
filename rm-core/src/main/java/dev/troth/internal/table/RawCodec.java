package dev.troth.internal.table;

import dev.troth.Codec;

/**
 * Passes bytes through under another codec's name, for those who move records without reading them.
 */
public final class RawCodec implements Codec<byte[]> {
  private final String name;

  public RawCodec(String name) {
    this.name = name;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public byte[] encode(byte[] value) {
    return value;
  }

  @Override
  public byte[] decode(byte[] bytes) {
    return bytes;
  }
}
