package dev.troth.internal.log;

import dev.troth.internal.io.Volume;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Whose log it is, where it is written, and where it is copied to, if anywhere. */
public record LogPlace(Volume volume, UUID storeId, long timeline, @Nullable Archive archive) {}
