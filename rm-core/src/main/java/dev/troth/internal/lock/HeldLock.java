package dev.troth.internal.lock;

/**
 * A lock as a prepare record keeps it.
 *
 * @param modes a set of {@link LockMode} bits
 */
public record HeldLock(String table, Target target, int modes) {}
