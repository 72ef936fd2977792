package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.hiding.Hiding;
import io.github.deepsync.internal.schema.DeclaredTables;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.search.SearchIndex;
import io.github.deepsync.internal.sql.Catalog;
import java.util.List;

/**
 * What DeepSync knows of one persistence unit.
 *
 * @param warnings what is allowed, but probably not meant
 */
public record Mapping(
        SyncGraph graph,
        Schema schema,
        DeclaredTables declared,
        Catalog catalog,
        Hiding hiding,
        SearchIndex search,
        List<String> warnings) {}
