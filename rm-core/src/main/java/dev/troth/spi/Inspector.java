package dev.troth.spi;

/**
 * Is shown all that a table holds, to check the table or to free it. For the thread that was given
 * it.
 */
public interface Inspector {
  /**
   * Takes note of a page, and then runs {@code inspection}, which reads the page and goes on to
   * what lies in it or below it. Damage that the inspection throws is noted, and does not leave
   * this call.
   *
   * @return false if the inspection met damage, or was not run because the page is free or was
   *     already shown
   */
  boolean page(long id, Runnable inspection);

  /** Takes note of a record. */
  void record(byte[] key, byte[] value);
}
