/** Troth's storage engine. Start at {@link dev.troth.Store}. */
module dev.troth {
  requires static transitive org.jspecify;

  exports dev.troth;
}
