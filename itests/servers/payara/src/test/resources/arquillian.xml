<?xml version="1.0" encoding="UTF-8"?>
<arquillian xmlns="http://jboss.org/schema/arquillian">
  <container qualifier="payara" default="true" mode="manual">
    <configuration>
      <property name="glassFishHome">${server.home}</property>
      <property name="adminHost">127.0.0.1</property>
      <property name="adminPort">${server.admin}</property>
      <property name="httpPort">${server.http}</property>
      <property name="httpsPort">${server.https}</property>
    </configuration>
  </container>
</arquillian>
