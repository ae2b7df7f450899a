package dev.troth.ra.internal;

import dev.troth.Durability;
import dev.troth.InvalidArgumentException;
import dev.troth.Operation;
import dev.troth.StoreOptions;
import dev.troth.spi.AccessMethod;
import dev.troth.xa.internal.Checks;
import dev.troth.xa.internal.branch.ResourceManager;
import jakarta.resource.spi.InvalidPropertyException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A factory's properties, understood. */
public record Settings(Path directory, StoreOptions options, int timeoutSeconds) {
  /** Reads the properties that were set, and names the first that is wrong. */
  public static Settings parse(Map<String, String> properties) throws InvalidPropertyException {
    StoreOptions.Builder options = StoreOptions.builder();
    Path directory = null;
    int timeoutSeconds = (int) ResourceManager.DEFAULT_TIMEOUT.toSeconds();
    for (Map.Entry<String, String> property : properties.entrySet()) {
      String text = property.getValue();
      try {
        switch (property.getKey()) {
          case "directory" -> directory = absolute(text);
          case "durability" ->
              options.durability(Quantities.oneOf(text, List.of(Durability.values())));
          case "cacheBytes" -> options.cacheBytes(Quantities.bytes(text));
          case "checkpointBytes" -> options.checkpointBytes(Quantities.bytes(text));
          case "writeSetBytes" -> options.writeSetBytes(Quantities.bytes(text));
          case "operations" ->
              options.operations(
                  Loaders.instances(text, Operation.class).stream()
                      .<Operation<?, ?>>map(operation -> operation)
                      .toList());
          case "accessMethods" ->
              options.accessMethods(Loaders.instances(text, AccessMethod.class));
          case "archiveDirectory" -> options.archiveDirectory(absolute(text));
          case "warnAfter" -> options.warnAfter(Quantities.duration(text));
          case "lockTimeout" -> options.lockTimeout(Quantities.duration(text));
          case "lockEscalation" -> options.lockEscalation(Quantities.count(text));
          case "readOnly" -> options.readOnly(Quantities.truth(text));
          case "create" -> options.create(Quantities.truth(text));
          case "transactionTimeout" ->
              timeoutSeconds = Checks.seconds(Quantities.duration(text), "A timeout");
          default -> throw new InvalidArgumentException("There is no such property");
        }
      } catch (InvalidArgumentException e) {
        throw new InvalidPropertyException(
            "Troth's property "
                + property.getKey()
                + " cannot be "
                + Checks.quote(text)
                + ". "
                + e.getMessage(),
            e);
      }
    }
    if (directory == null) {
      throw new InvalidPropertyException(
          "Troth's property directory is not set. Set it to the absolute path of the store");
    }
    return new Settings(directory, options.build(), timeoutSeconds);
  }

  private static Path absolute(String text) {
    try {
      Path path = Path.of(text);
      if (!path.isAbsolute() || text.contains("${")) {
        throw new InvalidArgumentException(
            "Expected an absolute path, with every variable in it resolved");
      }
      return path;
    } catch (InvalidPathException e) {
      throw new InvalidArgumentException(e.getReason(), e);
    }
  }
}
