<?xml version="1.0" encoding="UTF-8"?>
<!-- Compares the public packages of two builds. compare-with-release passes the jars. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>io.github.deepsync</groupId>
  <artifactId>deepsync-release-check</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <build>
    <directory>${work}/japicmp</directory>
    <plugins>
      <plugin>
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <version>0.27.0</version>
        <configuration>
          <oldVersions>
            <configurationFile><path>${work}/released/core.jar</path></configurationFile>
            <configurationFile><path>${work}/released/starter.jar</path></configurationFile>
          </oldVersions>
          <newVersions>
            <configurationFile><path>${work}/current/core.jar</path></configurationFile>
            <configurationFile><path>${work}/current/starter.jar</path></configurationFile>
          </newVersions>
          <parameter>
            <excludes>
              <exclude>io.github.deepsync.internal</exclude>
            </excludes>
            <skipPomModules>false</skipPomModules>
            <onlyModified>true</onlyModified>
            <ignoreMissingClassesByRegularExpressions>
              <regex>org\.springframework\..*</regex>
            </ignoreMissingClassesByRegularExpressions>
            <!-- It cannot tell whether a new member of an annotation has a default. compare-with-release checks that. -->
            <overrideCompatibilityChangeParameters>
              <overrideCompatibilityChangeParameter>
                <compatibilityChange>METHOD_ABSTRACT_ADDED_TO_CLASS</compatibilityChange>
                <binaryCompatible>true</binaryCompatible>
                <sourceCompatible>true</sourceCompatible>
                <semanticVersionLevel>MINOR</semanticVersionLevel>
              </overrideCompatibilityChangeParameter>
            </overrideCompatibilityChangeParameters>
            <breakBuildOnBinaryIncompatibleModifications>true</breakBuildOnBinaryIncompatibleModifications>
            <breakBuildOnSourceIncompatibleModifications>true</breakBuildOnSourceIncompatibleModifications>
          </parameter>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
