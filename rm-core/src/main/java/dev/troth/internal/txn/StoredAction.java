package dev.troth.internal.txn;

/** A committed action, whose time is in milliseconds since the epoch. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and each has its own array.
public record StoredAction(String handler, long id, long time, byte[] payload) {}
