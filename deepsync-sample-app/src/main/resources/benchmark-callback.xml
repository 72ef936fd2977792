<?xml version="1.0" encoding="UTF-8"?>
<entity-mappings xmlns="https://jakarta.ee/xml/ns/persistence/orm" version="3.2">
  <entity class="io.github.deepsync.benchmark.Entities$Post" name="Post">
    <pre-update method-name="countUpdate"/>
  </entity>
</entity-mappings>
