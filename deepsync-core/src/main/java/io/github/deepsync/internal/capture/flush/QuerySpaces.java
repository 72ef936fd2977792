package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.event.spi.AutoFlushEvent;

/** Hibernate flushes before a query only if the query's own tables have changes. A cascade could give them some. */
public final class QuerySpaces {
    /** For each type, the tables that a cascade from it can write, and those in which its own changes are stored. */
    private final Map<EntityType, Set<String>> reached = new HashMap<>();

    private final Map<EntityType, Set<String>> own = new HashMap<>();

    public QuerySpaces(SyncGraph graph, Schema schema, Collection<WatchedAttributes> tracked) {
        for (WatchedAttributes watched : tracked) {
            Set<String> tables = new HashSet<>();
            follow(graph, schema, watched.type(), new HashSet<>(), tables);
            reached.put(watched.type(), tables);
            own.put(watched.type(), tablesOf(graph, watched.entity(), schema));
        }
    }

    /** Whether a cascade from a type can write a table that a query reads. */
    boolean concerns(AutoFlushEvent query, EntityType origin) {
        return query.getQuerySpaces() != null
                && !Collections.disjoint(reached.getOrDefault(origin, Set.of()), query.getQuerySpaces());
    }

    /** Has Hibernate, which is yet to decide, flush a type's changes for a query. */
    void include(AutoFlushEvent query, EntityType origin) {
        Set<String> tables = own.getOrDefault(origin, Set.of());
        if (concerns(query, origin) && !query.getQuerySpaces().containsAll(tables)) {
            Set<String> widened = new HashSet<>(query.getQuerySpaces());
            widened.addAll(tables);
            query.setQuerySpaces(widened);
        }
    }

    private static void follow(
            SyncGraph graph, Schema schema, EntityType type, Set<EntityType> seen, Set<String> tables) {
        if (!seen.add(type)) {
            return;
        }
        tables.addAll(tablesOf(graph, schema.of(type), schema));
        Stream<Route> cascading = graph.routesFrom(type).stream()
                .filter(route -> (graph.cascadesDeletes(route.relationship()) && route.endsAtKeyHolder())
                        || graph.endsAtReadKey(route));
        Stream<Route> throughLinks = Stream.concat(
                        graph.storage().linksStoredIn(type).stream(),
                        graph.routesFrom(type).stream().map(Route::relationship))
                .flatMap(relationship -> Stream.of(
                        relationship.leftToRight(), relationship.leftToRight().reverse()))
                .filter(route -> graph.storage().withTwins(route).stream()
                        .anyMatch(twin -> !graph.channelsAlong(twin).isEmpty()));
        Stream.of(throughLinks, cascading, graph.partsOf(type).stream(), graph.databaseCascadesFrom(type).stream())
                .flatMap(routes -> routes)
                .forEach(route -> follow(graph, schema, route.to(), seen, tables));
    }

    private static Set<String> tablesOf(SyncGraph graph, MappedEntity entity, Schema schema) {
        Set<String> tables = new HashSet<>();
        Arrays.stream(entity.persister().getQuerySpaces()).map(String::valueOf).forEach(tables::add);
        entity.storage().dependents().forEach(table -> tables.add(table.name()));
        graph.routesFrom(entity.type()).stream()
                .filter(route -> route.relationship().isJoinTable())
                .forEach(route -> tables.add(schema.of(route.relationship()).table()));
        schema.associationsFrom(entity.type()).stream()
                .filter(Association::owning)
                .forEach(association ->
                        tables.add(schema.of(association.route().relationship()).table()));
        return tables;
    }
}
