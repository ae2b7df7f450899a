package dev.troth.ra.internal;

import jakarta.resource.spi.ManagedConnectionMetaData;
import java.util.Objects;

/** What a server may ask about a connection. */
final class Metadata implements ManagedConnectionMetaData {
  @Override
  public String getEISProductName() {
    return "Troth";
  }

  @Override
  public String getEISProductVersion() {
    return Objects.requireNonNullElse(
        Metadata.class.getPackage().getImplementationVersion(), "unknown");
  }

  /** Zero means no limit. */
  @Override
  public int getMaxConnections() {
    return 0;
  }

  /** A store has no users. */
  @Override
  public String getUserName() {
    return "";
  }
}
