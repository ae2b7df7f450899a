package dev.troth.internal.table;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** SHA-256 of a key's length in four bytes, the key and the value. */
public final class RecordHash {
  private RecordHash() {}

  public static byte[] of(byte[] key, Content value) {
    MessageDigest hash = begin(key);
    value.forEachChunk(0, value.length(), hash::update);
    return hash.digest();
  }

  /** Returns a hash that lacks only the value. */
  public static MessageDigest begin(byte[] key) {
    MessageDigest hash = sha256();
    hash.update(ByteBuffer.allocate(Integer.BYTES).putInt(key.length).array());
    hash.update(key);
    return hash;
  }

  public static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every JDK has SHA-256", e);
    }
  }

  /** Returns content that feeds a hash as it is read, which must be once and in order. */
  static Content feeding(MessageDigest hash, Content value) {
    return new Content() {
      @Override
      public long length() {
        return value.length();
      }

      @Override
      public void read(long position, byte[] into, int offset, int count) {
        value.read(position, into, offset, count);
        hash.update(into, offset, count);
      }
    };
  }
}
