<?xml version="1.0" encoding="UTF-8"?>
<!-- What the scenarios need beyond the shipped configuration. -->
<server>
  <featureManager>
    <feature>servlet-6.0</feature>
    <feature>cdi-4.0</feature>
    <feature>jdbc-4.3</feature>
  </featureManager>
  <httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpPort="${http.port}" httpsPort="-1"/>
  <executor coreThreads="32"/>

  <library id="database">
    <file name="${server.config.dir}/database.jar"/>
  </library>
  <jdbcDriver id="postgres" libraryRef="database" javax.sql.XADataSource="dev.troth.itests.database.TrappedDataSource"/>
  <dataSource id="first" jndiName="jdbc/first" type="javax.sql.XADataSource" jdbcDriverRef="postgres">
    <properties serverName="127.0.0.1" portNumber="${postgres.port}" user="postgres" password="none"/>
  </dataSource>
  <dataSource id="second" jndiName="jdbc/second" type="javax.sql.XADataSource" jdbcDriverRef="postgres">
    <properties serverName="127.0.0.1" portNumber="${postgres.port}" user="postgres" password="none"/>
  </dataSource>

  <connectionFactory id="twin" jndiName="eis/twin">
    <connectionManager maxPoolSize="20"/>
    <properties.troth directory="${server.output.dir}/troth" transactionTimeout="4s"/>
  </connectionFactory>
  <connectionFactory id="other" jndiName="eis/other">
    <properties.troth directory="${server.output.dir}/other" checkpointBytes="16kb"/>
  </connectionFactory>

  <connectionFactory id="bad" jndiName="eis/bad">
    <properties.troth directory="${server.output.dir}/bad" cacheBytes="plenty"/>
  </connectionFactory>

  <webApplication location="${server.config.dir}/plain.war">
    <classloader classProviderRef="troth"/>
  </webApplication>
  <webApplication location="${server.config.dir}/scenarios.war">
    <classloader classProviderRef="troth"/>
  </webApplication>
</server>
