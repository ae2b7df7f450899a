<?xml version="1.0" encoding="UTF-8"?>
<connector xmlns="https://jakarta.ee/xml/ns/jakartaee" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="https://jakarta.ee/xml/ns/jakartaee https://jakarta.ee/xml/ns/jakartaee/connector_2_1.xsd"
    version="2.1" metadata-complete="true">
  <description>An embedded transactional key/value store.</description>
  <display-name>Troth</display-name>
  <vendor-name>Troth</vendor-name>
  <eis-type>Key/value store</eis-type>
  <resourceadapter-version>${project.version}</resourceadapter-version>
  <resourceadapter>
    <resourceadapter-class>dev.troth.ra.TrothResourceAdapter</resourceadapter-class>
    <outbound-resourceadapter>
      <connection-definition>
        <managedconnectionfactory-class>dev.troth.ra.TrothManagedConnectionFactory</managedconnectionfactory-class>
        <config-property>
          <description>The absolute path of the store's directory. Required.</description>
          <config-property-name>directory</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>What a one-phase or local commit survives: forced (a power cut) or soft (a killed process). Two-phase commit is always forced. Default: forced.</description>
          <config-property-name>durability</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>The heap that cached pages may take, such as 256MB. At least 128KB. Default: 64MB.</description>
          <config-property-name>cacheBytes</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>How much log is written between checkpoints. At least 16KB. Default: 32MB.</description>
          <config-property-name>checkpointBytes</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>The heap that one transaction's writes may take before they spill to disk. At least 16KB. Default: 16MB.</description>
          <config-property-name>writeSetBytes</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>The classes of user-defined operations, separated by commas, in a jar inside the archive. Default: none.</description>
          <config-property-name>operations</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>The classes of user-defined kinds of table, separated by commas, in a jar inside the archive. Default: none.</description>
          <config-property-name>accessMethods</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>How long a call waits for a lock, such as 500ms or 30s. Default: 10s.</description>
          <config-property-name>lockTimeout</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>The number of locks in one table past which a transaction locks the whole table. Default: 10000.</description>
          <config-property-name>lockEscalation</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>The absolute path to which the log is copied, so that a backup can be rolled forward. Default: none.</description>
          <config-property-name>archiveDirectory</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>After how long a transaction in doubt or an open snapshot is warned of in the log. Default: 1m.</description>
          <config-property-name>warnAfter</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>Whether the store is only read: true or false. Default: false.</description>
          <config-property-name>readOnly</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>Whether a missing store is created: true or false. Default: true.</description>
          <config-property-name>create</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <config-property>
          <description>How long a transaction may stay unprepared if the server sets no timeout, in whole seconds. Default: 5m.</description>
          <config-property-name>transactionTimeout</config-property-name>
          <config-property-type>java.lang.String</config-property-type>
        </config-property>
        <connectionfactory-interface>dev.troth.ra.TrothConnectionFactory</connectionfactory-interface>
        <connectionfactory-impl-class>dev.troth.ra.internal.HandleFactory</connectionfactory-impl-class>
        <connection-interface>dev.troth.ra.TrothConnection</connection-interface>
        <connection-impl-class>dev.troth.ra.internal.Handle</connection-impl-class>
      </connection-definition>
      <transaction-support>XATransaction</transaction-support>
      <reauthentication-support>false</reauthentication-support>
    </outbound-resourceadapter>
  </resourceadapter>
</connector>
