package dev.troth.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.management.JMException;
import javax.management.JMRuntimeException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.openmbean.CompositeData;
import org.jspecify.annotations.Nullable;

/**
 * Calls a store's MXBean in the JVM that this class runs in, and gives the answer as plain maps,
 * lists and values.
 *
 * <p>The tool also loads it into another JVM, which then reads a request from a file and writes the
 * answer to another. The JDK's own management agent would open a port. So this class must need no
 * other but the JDK's, and since it stays loaded there, must get a new name if its files change.
 */
public final class Agent {
  static final String REQUEST = "request";
  static final String RESPONSE = "response";

  /** Asks for all attributes that are not lists. */
  static final String FIGURES = "*";

  private Agent() {}

  /**
   * Answers the request in a directory. It does not hold up the thread that serves all attaching.
   */
  public static void agentmain(String directory) {
    Thread thread = new Thread(() -> answer(Path.of(directory)), "troth-tool");
    thread.setDaemon(true);
    thread.start();
  }

  private static void answer(Path directory) {
    Path unfinished = directory.resolve(RESPONSE + ".new");
    try {
      write(unfinished, call((List<?>) read(directory.resolve(REQUEST))));
      Files.move(unfinished, directory.resolve(RESPONSE), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      System.getLogger("dev.troth")
          .log(System.Logger.Level.WARNING, "Troth's tool could not be answered: " + e);
    }
  }

  /**
   * Takes the store's directory, an attribute or an operation, and its arguments. Returns a map
   * with either a result or an error.
   */
  static Map<String, Object> call(List<?> request) {
    try {
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      for (ObjectName name : server.queryNames(new ObjectName("dev.troth:type=Store,*"), null)) {
        Path directory = Path.of(ObjectName.unquote(name.getKeyProperty("directory")));
        if (Files.exists(directory)
            && Files.isSameFile(directory, Path.of((String) request.get(0)))) {
          return Map.of(
              "result",
              call(
                  server,
                  name,
                  (String) request.get(1),
                  request.subList(2, request.size()).toArray()));
        }
      }
      return Map.of(
          "error", "StoreInUseException: The process that has the store shows no MXBean for it");
    } catch (JMException | IOException | RuntimeException e) {
      Throwable cause = e instanceof JMRuntimeException && e.getCause() != null ? e.getCause() : e;
      return Map.of(
          "error",
          cause instanceof IllegalStateException
              ? String.valueOf(cause.getMessage())
              : cause.toString());
    }
  }

  private static Object call(MBeanServer server, ObjectName name, String member, Object[] arguments)
      throws JMException {
    if (member.equals(FIGURES)) {
      Map<String, Object> figures = new TreeMap<>();
      for (MBeanAttributeInfo attribute : server.getMBeanInfo(name).getAttributes()) {
        if (!attribute.getType().startsWith("[")) {
          figures.put(attribute.getName(), server.getAttribute(name, attribute.getName()));
        }
      }
      return figures;
    }
    String[] signature =
        Collections.nCopies(arguments.length, String.class.getName()).toArray(String[]::new);
    return plain(
        Character.isUpperCase(member.charAt(0))
            ? server.getAttribute(name, member)
            : server.invoke(name, member, arguments, signature));
  }

  private static Object plain(@Nullable Object value) {
    if (value instanceof CompositeData composite) {
      Map<String, Object> map = new TreeMap<>();
      composite.getCompositeType().keySet().forEach(key -> map.put(key, plain(composite.get(key))));
      return map;
    }
    return value instanceof Object[] array
        ? Arrays.stream(array).map(Agent::plain).toList()
        : value == null ? "" : value;
  }

  static void write(Path file, Object value) throws IOException {
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      write(out, value);
    }
  }

  static Object read(Path file) throws IOException {
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
      return read(in);
    }
  }

  private static void write(DataOutputStream out, Object value) throws IOException {
    if (value instanceof Map<?, ?> map) {
      out.writeByte('m');
      write(out, List.copyOf(map.keySet()));
      write(out, List.copyOf(map.values()));
    } else if (value instanceof List<?> list) {
      out.writeByte('l');
      out.writeInt(list.size());
      for (Object item : list) {
        write(out, item);
      }
    } else {
      byte[] text = value.toString().getBytes(UTF_8);
      out.writeByte(value instanceof Long ? 'n' : value instanceof Boolean ? 'b' : 's');
      out.writeInt(text.length);
      out.write(text);
    }
  }

  private static Object read(DataInputStream in) throws IOException {
    int type = in.readByte();
    if (type == 'm') {
      Map<Object, Object> map = new LinkedHashMap<>();
      List<?> keys = (List<?>) read(in);
      Iterator<?> values = ((List<?>) read(in)).iterator();
      keys.forEach(key -> map.put(key, values.next()));
      return map;
    }
    int size = in.readInt();
    if (type == 'l') {
      List<Object> list = new ArrayList<>();
      while (list.size() < size) {
        list.add(read(in));
      }
      return list;
    }
    String text = new String(in.readNBytes(size), UTF_8);
    return type == 'n' ? Long.valueOf(text) : type == 'b' ? Boolean.valueOf(text) : text;
  }
}
