/** A Troth store as an XA resource manager, and a coordinator. Start at {@link dev.troth.xa}. */
// Narayana's jars have no module names, so they go by those that Maven gives their files.
@SuppressWarnings({"requires-automatic", "module"})
module dev.troth.xa {
  requires transitive dev.troth;
  requires transitive jakarta.transaction;
  requires transitive java.sql;
  requires jboss.transaction.spi;
  requires narayana.jta;

  // Narayana needs these, and cannot say so.
  requires jakarta.resource;
  requires java.management;
  requires org.jboss.logging;

  // Not transitive, or every program would need it to compile.
  requires static jakarta.messaging;

  exports dev.troth.xa;
  exports dev.troth.xa.jms;
  exports dev.troth.xa.internal to
      dev.troth.ra;
  exports dev.troth.xa.internal.branch to
      dev.troth.ra;
}
