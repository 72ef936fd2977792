package io.github.deepsync.internal.report;

import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncListener;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Lists;
import java.util.List;

/**
 * Who needs to know which rows a cascade changes.
 *
 * @param preview whether it runs in a preview, which adds up several cascades and counts a row once
 * @param listeners none in a preview
 */
public record Audience(boolean preview, List<SyncListener> listeners) {
    public boolean hearsOf(EntityType type) {
        return Lists.any(listeners, listener -> listener.supports(type.javaType()));
    }

    public boolean hearsOfLinks(Relationship relationship, SyncGraph graph) {
        return !listeners.isEmpty()
                && Lists.any(
                        graph.namesOf(relationship),
                        name -> hearsOf(name.route().from()));
    }

    public void tell(SyncEvent event) {
        listeners.stream()
                .filter(listener -> listener.supports(event.entityType()))
                .forEach(listener -> listener.onSync(event));
    }
}
