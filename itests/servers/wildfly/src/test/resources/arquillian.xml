<?xml version="1.0" encoding="UTF-8"?>
<arquillian xmlns="http://jboss.org/schema/arquillian">
  <container qualifier="wildfly" default="true" mode="manual">
    <configuration>
      <property name="jbossHome">${server.home}</property>
      <property name="managementAddress">127.0.0.1</property>
      <property name="managementPort">${server.management}</property>
      <property name="startupTimeoutInSeconds">180</property>
      <!-- Recovery scans often. Soft references go at once, so that they hide no class loader. -->
      <property name="javaVmArguments">
        -Xmx768m -XX:TieredStopAtLevel=1 -XX:SoftRefLRUPolicyMSPerMB=0 -Djava.net.preferIPv4Stack=true
        -Djboss.http.port=${server.http} -Djboss.management.http.port=${server.management}
        -DRecoveryEnvironmentBean.periodicRecoveryPeriod=2 -DRecoveryEnvironmentBean.recoveryBackoffPeriod=1
      </property>
    </configuration>
  </container>
</arquillian>
