package dev.troth;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of("store", "txn", "lock", "log", "table", "page", "io");
  private static final JavaClasses CORE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.troth");

  @Test
  void importsGoDownTheLayersOnly() {
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(layer(LAYERS.get(i)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(layers(LAYERS.subList(0, i)))
          .check(CORE);
    }
  }

  @Test
  void theBuiltInKindsKnowNoMoreOfTheEngineThanAUsersWould() {
    noClasses()
        .that()
        .resideInAPackage("dev.troth.internal.table.kind")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "dev\\.troth\\.internal\\.(?!table\\.kind\\.|io\\.(Bytes|KeySpan|Tidying)$).*")
        .check(CORE);
  }

  @Test
  void theToolUsesOnlyWhatIsExported() {
    noClasses()
        .that()
        .resideInAPackage("dev.troth.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.troth.internal..")
        .check(CORE);
  }

  @Test
  void everyInternalClassBelongsToALayer() {
    classes()
        .that()
        .resideInAPackage("dev.troth.internal..")
        .should()
        .resideInAnyPackage(layers(LAYERS))
        .check(CORE);
  }

  @Test
  void onlyTheIoLayerTouchesFiles() {
    noClasses()
        .that()
        .resideInAnyPackage(layers(LAYERS.subList(0, LAYERS.size() - 1)))
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.nio\\.file\\.Files|java\\.nio\\.channels\\..*|java\\.io\\.\\w*File\\w*")
        .check(CORE);
  }

  @Test
  void nothingIsUsedThatWouldHarmItsHost() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "sun\\..*|java\\.lang\\.(\\w*ThreadLocal|Runtime)|java\\.nio\\.MappedByteBuffer|java\\.io\\.Object\\w+Stream|javax\\.(?!management).*|jakarta\\..*")
        .check(CORE);
  }

  /** It leaves the record's class in a static cache of the JDK, which keeps its loader alive. */
  @Test
  void noGeneratedEqualsOfARecordIsCalled() {
    assertThat(
            CORE.stream()
                .filter(JavaClass::isRecord)
                .map(type -> type.getMethod("equals", Object.class))
                .filter(equals -> equals.getModifiers().contains(JavaModifier.FINAL)))
        .isNotEmpty()
        .allSatisfy(equals -> assertThat(equals.getCallsOfSelf()).isEmpty());
  }

  private static String[] layers(List<String> names) {
    return names.stream().map(ArchitectureTest::layer).toArray(String[]::new);
  }

  private static String layer(String name) {
    return "dev.troth.internal." + name + "..";
  }
}
