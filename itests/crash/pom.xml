<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.troth</groupId>
    <artifactId>troth-itests</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>troth-itests-crash</artifactId>
  <name>Troth kill tests</name>
  <description>Processes that are halted in the middle of two-phase commit.</description>

  <dependencies>
    <dependency>
      <groupId>dev.troth</groupId>
      <artifactId>troth-itests-support</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.atomikos</groupId>
      <artifactId>transactions-jta</artifactId>
      <version>6.0.0</version>
      <classifier>jakarta</classifier>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
