package dev.troth.testing;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.security.CodeSource;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Runs each test of a class beside a copy of the product that calls {@link ErrorInjector}. The test
 * runs on a new instance in that copy's class loader, so its arguments must be the JDK's types, and
 * no callback or field prepares that instance.
 */
public final class Instrumented implements InvocationInterceptor {
  private static final AtomicInteger SITES = new AtomicInteger();
  private static Loader loader;

  @Override
  public void interceptTestMethod(
      Invocation<Void> invocation,
      ReflectiveInvocationContext<Method> call,
      ExtensionContext context)
      throws Throwable {
    invocation.skip();
    Method method = call.getExecutable();
    Class<?> copy = loader(call.getTargetClass()).loadClass(call.getTargetClass().getName());
    Constructor<?> constructor = copy.getDeclaredConstructor();
    Method test = copy.getDeclaredMethod(method.getName(), method.getParameterTypes());
    constructor.setAccessible(true);
    test.setAccessible(true);
    try {
      test.invoke(constructor.newInstance(), call.getArguments().toArray());
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  @Override
  public void interceptTestTemplateMethod(
      Invocation<Void> invocation,
      ReflectiveInvocationContext<Method> call,
      ExtensionContext context)
      throws Throwable {
    interceptTestMethod(invocation, call, context);
  }

  private static synchronized Loader loader(Class<?> test) {
    if (loader == null) {
      loader = new Loader(test);
    }
    return loader;
  }

  private static final class Loader extends ClassLoader {
    private final List<CodeSource> testCode;

    Loader(Class<?> test) {
      super(test.getClassLoader());
      testCode = List.of(source(test), source(Instrumented.class));
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve)
        throws ClassNotFoundException {
      if (!name.startsWith("dev.troth.")) {
        return super.loadClass(name, resolve);
      }
      Class<?> known = findLoadedClass(name);
      if (known != null) {
        return known;
      }
      boolean isTest = testCode.contains(source(getParent().loadClass(name)));
      try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
        byte[] code = isTest ? in.readAllBytes() : instrument(in.readAllBytes());
        return defineClass(name, code, 0, code.length);
      } catch (IOException e) {
        throw new ClassNotFoundException(name, e);
      }
    }

    private static CodeSource source(Class<?> type) {
      return type.getProtectionDomain().getCodeSource();
    }
  }

  private static byte[] instrument(byte[] code) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    new ClassReader(code)
        .accept(
            new ClassVisitor(Opcodes.ASM9, writer) {
              @Override
              public MethodVisitor visitMethod(
                  int access, String name, String type, String signature, String[] thrown) {
                return new Places(super.visitMethod(access, name, type, signature, thrown));
              }
            },
            0);
    return writer.toByteArray();
  }

  /** Marks each place in a method at which the heap or the stack can run out. */
  private static final class Places extends MethodVisitor {
    Places(MethodVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public void visitCode() {
      super.visitCode();
      mark();
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
      super.visitTypeInsn(opcode, type);
      if (opcode == Opcodes.NEW || opcode == Opcodes.ANEWARRAY) {
        mark(); // Afterwards, since stack frames name a new object by its instruction's offset.
      }
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
      if (opcode == Opcodes.NEWARRAY) {
        mark();
      }
      super.visitIntInsn(opcode, operand);
    }

    @Override
    public void visitInvokeDynamicInsn(
        String name, String type, org.objectweb.asm.Handle bootstrap, Object... arguments) {
      mark();
      super.visitInvokeDynamicInsn(name, type, bootstrap, arguments);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String type, boolean isInterface) {
      if (!owner.startsWith("dev/troth/") && !name.equals("<init>")) {
        mark();
      }
      super.visitMethodInsn(opcode, owner, name, type, isInterface);
    }

    private void mark() {
      super.visitLdcInsn(SITES.getAndIncrement());
      super.visitMethodInsn(
          Opcodes.INVOKESTATIC, "dev/troth/testing/ErrorInjector", "pass", "(I)V", false);
    }
  }
}
