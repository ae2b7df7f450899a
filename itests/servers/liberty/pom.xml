<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.troth</groupId>
    <artifactId>troth-itests-servers</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>troth-itests-liberty</artifactId>
  <name>Troth in Open Liberty</name>

  <properties>
    <server.artifact>io.openliberty:openliberty-runtime:25.0.0.12:zip</server.artifact>
    <server.phase>pre-integration-test</server.phase>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.troth</groupId>
      <artifactId>troth-itests-scenarios</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
