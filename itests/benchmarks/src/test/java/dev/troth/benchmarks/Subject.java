package dev.troth.benchmarks;

import dev.troth.Codec;
import java.util.List;

/** A store under measurement, with one table. It need only do what its workloads ask. */
interface Subject extends AutoCloseable {
  /** One thread's way in. */
  interface Client {
    /**
     * Puts a value for each key, in one transaction that is forced or else handed to the system.
     */
    void commit(List<byte[]> keys, boolean forced) throws Exception;

    /** Starts a branch, puts a value, and then ends, prepares and commits it. */
    default void twoPhase(byte[] key) throws Exception {
      throw new UnsupportedOperationException();
    }

    /**
     * Adds one to an account and takes one from another, in two phases. Returns false if it was
     * rolled back because of a conflict.
     */
    default boolean transfer(byte[] from, byte[] to) throws Exception {
      throw new UnsupportedOperationException();
    }

    /** Copies each key's value to the heap, from one consistent state, and verifies it. */
    void get(List<byte[]> keys) throws Exception;

    /** Copies each record to the heap, verifies it, and returns their number. */
    default long scan() throws Exception {
      throw new UnsupportedOperationException();
    }

    default long balance(byte[] account) throws Exception {
      throw new UnsupportedOperationException();
    }
  }

  Client client() throws Exception;

  static long decode(byte[] balance) {
    return balance == null ? 0 : Codec.LONG.decode(balance);
  }

  static byte[] add(byte[] balance, long amount) {
    return Codec.LONG.encode(decode(balance) + amount);
  }
}
