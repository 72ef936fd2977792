package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.schema.Schema;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Objects;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** The entity types whose writes can start a cascade, and what to look for in each. */
public final class WatchedTypes {
    private final IdentityHashMap<EntityPersister, WatchedAttributes> byPersister = new IdentityHashMap<>();

    public WatchedTypes(SyncGraph graph, Schema schema) {
        schema.entities().stream()
                .map(entity -> WatchedAttributes.of(entity, graph, schema))
                .filter(Objects::nonNull)
                .forEach(watched -> byPersister.put(watched.entity().persister(), watched));
    }

    /** Null if writes to this type are of no concern. */
    @Nullable
    public WatchedAttributes of(EntityPersister persister) {
        return byPersister.get(persister);
    }

    public Collection<WatchedAttributes> all() {
        return byPersister.values();
    }
}
