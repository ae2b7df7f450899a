package dev.troth.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.source.util.JavacTask;
import com.sun.source.util.Trees;
import dev.troth.cli.Main;
import dev.troth.testing.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.Parameterizable;
import javax.lang.model.element.TypeElement;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What programs and scripts can rely on, as the compiler and picocli see it. */
final class Exports {
  private static final Map<String, List<String>> PACKAGES =
      Map.of(
          "rm-core",
          List.of("dev.troth", "dev.troth.spi", "dev.troth.sync"),
          "xa-adapter",
          List.of("dev.troth.xa", "dev.troth.xa.jms"),
          "rar",
          List.of("dev.troth.ra"));
  private static final JavacTask TASK = parseSources();

  private Exports() {}

  static List<String> lines() {
    return Stream.concat(elements().stream().map(Exports::describe), commands()).sorted().toList();
  }

  static List<Element> elements() {
    return PACKAGES.values().stream()
        .flatMap(List::stream)
        .flatMap(name -> TASK.getElements().getPackageElement(name).getEnclosedElements().stream())
        .flatMap(Exports::withMembers)
        .toList();
  }

  static String comment(Element element) {
    return Objects.toString(TASK.getElements().getDocComment(element), "");
  }

  /** What the compiler generates has no comment of its own, and an override inherits one. */
  static boolean needsComment(Element element) {
    Element owner = element.getEnclosingElement();
    boolean generated =
        Trees.instance(TASK).getTree(element) == null
            || (owner.getKind() == ElementKind.RECORD
                && element.getKind() == ElementKind.CONSTRUCTOR);
    return !generated && element.getAnnotation(Override.class) == null;
  }

  static String describe(Element element) {
    String line;
    if (element instanceof TypeElement type) {
      line =
          type
              + " is "
              + type.getKind().name().toLowerCase(Locale.ROOT)
              + variables(type)
              + " of "
              + Stream.concat(Stream.of(type.getSuperclass()), type.getInterfaces().stream())
                  .toList();
    } else if (element instanceof ExecutableElement method) {
      line =
          method.getEnclosingElement()
              + "."
              + method.getSimpleName()
              + variables(method)
              + method.getParameters().stream()
                  .map(parameter -> parameter.asType().toString())
                  .collect(Collectors.joining(", ", "(", ")"))
              + (method.isVarArgs() ? "..." : "")
              + " "
              + method.getReturnType()
              + (method.getThrownTypes().isEmpty() ? "" : " throws " + method.getThrownTypes());
    } else {
      line = element.getEnclosingElement() + "." + element + " " + element.asType();
    }
    // How annotations and variable arity are printed differs between JDKs.
    return line.replaceAll("@[\\w.]+ ?", "")
            .replace("...)", "[])")
            .replace(" []", "[]")
            .replaceAll("\\b(java\\.(lang|util|util\\.function)|dev\\.troth)\\.(?=[A-Z])", "")
        + (element.getModifiers().contains(Modifier.STATIC) && !(element instanceof TypeElement)
            ? " static"
            : "");
  }

  private static String variables(Parameterizable generic) {
    return generic.getTypeParameters().isEmpty() ? "" : "<" + generic.getTypeParameters() + ">";
  }

  private static Stream<Element> withMembers(Element element) {
    boolean visible =
        element.getModifiers().contains(Modifier.PUBLIC)
            || element.getModifiers().contains(Modifier.PROTECTED);
    boolean ofObject =
        element.getKind() == ElementKind.METHOD
            && element.getSimpleName().toString().matches("equals|hashCode|toString");
    return visible && !ofObject && element.getKind() != ElementKind.RECORD_COMPONENT
        ? Stream.concat(
            Stream.of(element),
            element.getEnclosedElements().stream().flatMap(Exports::withMembers))
        : Stream.empty();
  }

  private static Stream<String> commands() {
    CommandLine tool = new CommandLine(Main.class);
    return Stream.concat(Stream.of(tool), tool.getSubcommands().values().stream())
        .map(CommandLine::getCommandSpec)
        .flatMap(
            command ->
                command.args().stream()
                    .map(argument -> command.qualifiedName() + " " + describe(argument)));
  }

  private static String describe(ArgSpec argument) {
    return (argument instanceof OptionSpec option
            ? String.join(" ", option.names()) + (option.arity().max() > 0 ? " VALUE" : "")
            : argument.paramLabel())
        + (argument.required() ? " required" : "");
  }

  private static JavacTask parseSources() {
    List<Path> files =
        PACKAGES.entrySet().stream()
            .flatMap(
                module ->
                    module.getValue().stream()
                        .map(
                            name ->
                                Path.of(
                                    "..",
                                    "..",
                                    module.getKey(),
                                    "src",
                                    "main",
                                    "java",
                                    name.replace('.', '/')))
                        .flatMap(
                            directory ->
                                Folders.files(directory, ".java").stream()
                                    .filter(file -> file.getParent().equals(directory))))
            .toList();
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    JavacTask task =
        (JavacTask)
            compiler.getTask(
                null,
                null,
                null,
                List.of("-proc:none"),
                null,
                compiler
                    .getStandardFileManager(null, null, UTF_8)
                    .getJavaFileObjectsFromPaths(files));
    try {
      task.analyze();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return task;
  }
}
