<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.troth</groupId>
    <artifactId>troth-itests-servers</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>troth-itests-wildfly</artifactId>
  <name>Troth in WildFly</name>

  <properties>
    <server.artifact>${wildfly.artifact}</server.artifact>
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
      <groupId>org.wildfly.arquillian</groupId>
      <artifactId>wildfly-arquillian-container-managed</artifactId>
      <version>5.1.0.Final</version>
      <scope>test</scope>
    </dependency>
    <!-- Only so that the shop is built first. -->
    <dependency>
      <groupId>dev.troth</groupId>
      <artifactId>troth-examples</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
