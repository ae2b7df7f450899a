<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.troth</groupId>
    <artifactId>troth-itests-servers</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>troth-itests-payara</artifactId>
  <name>Troth in Payara</name>

  <properties>
    <server.artifact>fish.payara.distributions:payara:6.2025.9:zip</server.artifact>
    <server.phase>pre-integration-test</server.phase>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.troth</groupId>
      <artifactId>troth-itests-scenarios</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.jboss.arquillian.junit5</groupId>
      <artifactId>arquillian-junit5-container</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>ee.omnifish.arquillian</groupId>
      <artifactId>arquillian-glassfish-server-managed</artifactId>
      <version>2.1.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
