package dev.troth;

/**
 * What {@link Store#compact} achieved.
 *
 * @param bytesBefore the size of the data file before
 * @param bytesAfter its size afterwards
 * @param snapshotBytes the size of the replaced pages that open snapshots still keep. Until those
 *     close, the file cannot become shorter than the last of them
 */
public record CompactionReport(long bytesBefore, long bytesAfter, long snapshotBytes) {}
