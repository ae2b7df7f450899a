package dev.troth.ra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.troth.Durability;
import dev.troth.StoreOptions;
import dev.troth.ra.internal.Settings;
import jakarta.resource.spi.InvalidPropertyException;
import java.beans.Introspector;
import java.beans.PropertyDescriptor;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PropertiesTest {
  @ParameterizedTest
  @CsvSource({
    "256MB, 268435456",
    "256mb, 268435456",
    "256 MiB, 268435456",
    "1.5g, 1610612736",
    "128K, 131072",
    "1Tb, 1099511627776",
    "200000, 200000"
  })
  void sizesAreReadAsPeopleWriteThem(String text, long bytes) throws Exception {
    assertThat(parse("cacheBytes", text).options().cacheBytes()).isEqualTo(bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "30s, PT30S",
    "30 Seconds, PT30S",
    "500MS, PT0.5S",
    "1.5m, PT1M30S",
    "2H, PT2H",
    "1d, PT24H",
    "pt2s, PT2S",
    "0, PT0S"
  })
  void durationsAreReadAsPeopleWriteThem(String text, Duration duration) throws Exception {
    assertThat(parse("lockTimeout", text).options().lockTimeout()).isEqualTo(duration);
  }

  @ParameterizedTest
  @CsvSource({
    "cacheBytes, lots, such as 512KB",
    "cacheBytes, 12 parsecs, such as 512KB",
    "cacheBytes, 1KB, at least",
    "cacheBytes, -1GB, such as",
    "checkpointBytes, 99999999999TB, too large",
    "lockTimeout, 30, such as 500ms",
    "lockTimeout, PT-1S, zero or more",
    "lockTimeout, please, such as 500ms",
    "durability, eventual, '[forced, soft]'",
    "readOnly, yes, '[true, false]'",
    "create, 1, '[true, false]'",
    "lockEscalation, 1e3, whole number",
    "writeSetBytes, 1KB, at least",
    "operations, com.example.Missing, ClassNotFoundException",
    "accessMethods, java.lang.String, dev.troth.spi.AccessMethod",
    "archiveDirectory, logs, absolute",
    "warnAfter, 0, positive",
    "transactionTimeout, 1500ms, whole number of seconds",
    "directory, data/troth, absolute",
    "directory, /${data}/troth, resolved"
  })
  void aBadValueIsRefusedWithItsPropertyAndWhatWasExpected(
      String property, String text, String hint) throws Exception {
    TrothManagedConnectionFactory factory = new TrothManagedConnectionFactory();
    factory.setDirectory("/nowhere");
    PropertyDescriptor bean = new PropertyDescriptor(property, TrothManagedConnectionFactory.class);
    bean.getWriteMethod().invoke(factory, text);

    assertThat(bean.getReadMethod().invoke(factory)).isEqualTo(text);
    assertThatThrownBy(factory::createConnectionFactory)
        .isInstanceOf(InvalidPropertyException.class)
        .hasMessageContainingAll("property " + property, text, hint);
  }

  @Test
  void theDirectoryIsRequiredAndAValueCannotForgeALogLine() {
    TrothManagedConnectionFactory factory = new TrothManagedConnectionFactory();
    factory.setDirectory(" ");
    assertThatThrownBy(factory::createConnectionFactory)
        .hasMessageContaining("directory is not set");

    assertThatThrownBy(() -> parse("durability", "soft\nINFO fine"))
        .hasMessageContaining("soft\\u000aINFO");
  }

  @Test
  void everyPropertyTakesEffect() throws Exception {
    Settings settings =
        Settings.parse(
            Map.of(
                "directory",
                "/data",
                "durability",
                "SOFT",
                "cacheBytes",
                "1MB",
                "checkpointBytes",
                "2MB",
                "lockTimeout",
                "3s",
                "lockEscalation",
                "4",
                "readOnly",
                "True",
                "create",
                "FALSE",
                "transactionTimeout",
                "1m"));

    StoreOptions expected =
        StoreOptions.builder()
            .durability(Durability.SOFT)
            .cacheBytes(1 << 20)
            .checkpointBytes(2 << 20)
            .lockTimeout(Duration.ofSeconds(3))
            .lockEscalation(4)
            .readOnly(true)
            .build();
    assertThat(settings).isEqualTo(new Settings(Path.of("/data"), expected, 60));
    assertThat(settings.options().toBuilder().build())
        .isEqualTo(expected)
        .returns(false, StoreOptions::create);
  }

  @Test
  void theWriteSetTheArchiveAndTheWarningTakeEffect() throws Exception {
    assertThat(parse("writeSetBytes", "3MB").options().writeSetBytes()).isEqualTo(3 << 20);
    assertThat(parse("archiveDirectory", "/logs").options().archiveDirectory())
        .contains(Path.of("/logs"));
    assertThat(parse("warnAfter", "2h").options().warnAfter()).hasHours(2);
  }

  @Test
  void factoriesAreEqualWhenTheirPropertiesAreAndAdaptersNever() {
    TrothManagedConnectionFactory one = new TrothManagedConnectionFactory();
    TrothManagedConnectionFactory two = new TrothManagedConnectionFactory();
    one.setDirectory("/data");
    two.setDirectory(" /data ");
    two.setCacheBytes("");
    assertThat(one).isEqualTo(two).hasSameHashCodeAs(two);

    two.setCacheBytes("1MB");

    assertThat(one).isNotEqualTo(two);
    assertThat(new TrothResourceAdapter()).isNotEqualTo(new TrothResourceAdapter());
  }

  @Test
  void everyStoreOptionIsAPropertyThatTheDescriptorDescribes() throws Exception {
    List<String> described =
        Pattern.compile("<description>[^<]+</description>\\s*<config-property-name>(\\w+)")
            .matcher(Files.readString(Path.of("src/main/rar/ra.xml")))
            .results()
            .map(match -> match.group(1))
            .toList();

    assertThat(
            Arrays.stream(
                    Introspector.getBeanInfo(TrothManagedConnectionFactory.class)
                        .getPropertyDescriptors())
                .filter(property -> property.getPropertyType() == String.class)
                .map(PropertyDescriptor::getName))
        .containsExactlyInAnyOrderElementsOf(described);
    assertThat(
            Arrays.stream(StoreOptions.Builder.class.getMethods())
                .filter(method -> method.getReturnType() == StoreOptions.Builder.class)
                .map(Method::getName))
        .isNotEmpty()
        .isSubsetOf(described);
  }

  private static Settings parse(String property, String text) throws InvalidPropertyException {
    return Settings.parse(Map.of("directory", "/data", property, text));
  }
}
