package dev.troth.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PreloadingTest {
  @Test
  void everyClassOfTheEngineThatHasAnInitializerIsListed() {
    Stream<String> withInitializers =
        new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.troth")
                .stream()
                .filter(type -> !type.getPackageName().matches("dev\\.troth\\.(cli|sync).*"))
                .filter(type -> type.getStaticInitializer().isPresent())
                .map(JavaClass::getName)
                .filter(name -> !name.equals(Preloading.class.getName()));
    assertThat(Preloading.classNames()).containsAll(withInitializers.toList());
  }
}
