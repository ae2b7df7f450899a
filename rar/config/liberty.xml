<?xml version="1.0" encoding="UTF-8"?>
<!-- Installs Troth in Open Liberty: copy this and troth.rar to the server's configDropins/overrides. -->
<server>
  <featureManager>
    <feature>connectors-2.1</feature>
    <feature>jndi-1.0</feature>
  </featureManager>

  <!-- An application sees its classes through <classloader classProviderRef="troth"/>. -->
  <resourceAdapter id="troth" location="${server.config.dir}/configDropins/overrides/troth.rar"/>

  <connectionFactory id="troth" jndiName="eis/troth">
    <properties.troth directory="${server.output.dir}/troth"/>
  </connectionFactory>

  <!-- By default recovery waits for the first transaction. Do not add waitForRecovery: with a
       branch in doubt, the server would never start. -->
  <transaction recoverOnStartup="true" heuristicRetryInterval="2s"/>
</server>
