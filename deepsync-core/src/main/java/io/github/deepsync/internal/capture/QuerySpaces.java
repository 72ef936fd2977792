package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.event.spi.AutoFlushEvent;

/** Hibernate flushes before a query only if the query's own tables have changes. A cascade could give them some. */
final class QuerySpaces {

    private final Set<String> written = new HashSet<>();
    private final Set<String> sources = new HashSet<>();

    QuerySpaces(SyncGraph graph, Schema schema) {
        for (Channel channel : graph.channels()) {
            addTables(schema.of(channel.type()), written);
            addTables(schema.of(channel.type()), sources);
            for (Route route : channel.routes()) {
                addTables(schema.of(route.from()), sources);
                sources.add(schema.of(route.relationship()).table());
            }
        }
    }

    /** Adds the tables that cascades start from to a query that reads one they write. Returns whether it does. */
    boolean widen(AutoFlushEvent event) {
        Set<String> spaces = event.getQuerySpaces();
        if (spaces == null || Collections.disjoint(written, spaces)) {
            return false;
        }
        Set<String> widened = new HashSet<>(spaces);
        widened.addAll(sources);
        event.setQuerySpaces(widened);
        return true;
    }

    private static void addTables(MappedEntity entity, Set<String> into) {
        Arrays.stream(entity.persister().getQuerySpaces()).map(String::valueOf).forEach(into::add);
    }
}
