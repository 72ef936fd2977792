package io.github.deepsync.internal.schema;

import java.util.List;

/** A table, and the columns in it that identify one entity's rows. Names are quoted and qualified as needed. */
public record Table(String name, List<String> keyColumns) {}
