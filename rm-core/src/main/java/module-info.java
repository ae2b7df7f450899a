/** Troth's storage engine. Start at {@link dev.troth.Store}. */
module dev.troth {
  requires static transitive org.jspecify;
  requires com.dynatrace.hash4j;
  requires java.management;

  // For the tool alone.
  requires static info.picocli;
  requires static jdk.attach;
  requires static me.tongfei.progressbar;

  exports dev.troth;
  exports dev.troth.spi;
  exports dev.troth.sync;

  uses dev.troth.Operation;
  uses dev.troth.spi.AccessMethod;
}
