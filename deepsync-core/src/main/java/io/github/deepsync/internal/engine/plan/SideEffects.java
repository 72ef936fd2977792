package io.github.deepsync.internal.engine.plan;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.ValueWatch;
import io.github.deepsync.internal.store.WriteResult;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Finds what else changes in rows when a property of theirs is written, by reading it before and after. */
public final class SideEffects {
    private final CascadeContext context;
    private final EntityType type;
    private final Set<Route> keysWritten = new LinkedHashSet<>();

    public SideEffects(CascadeContext context, List<Property> properties) {
        this.context = context;
        this.type = properties.get(0).owner();
        properties.forEach(
                property -> keysWritten.addAll(context.graph().storage().keysIn(property)));
    }

    public boolean arePossible() {
        return !keysWritten.isEmpty()
                || !context.graph().indirectReadersOf(type).sources().isEmpty();
    }

    WriteResult around(List<Key> keys, Supplier<WriteResult> write) {
        RowReader reader = context.reader();
        List<Runnable> checks = new ArrayList<>();
        for (Route route : keysWritten) {
            List<Link> before = reader.links(route, keys, Liveness.ANY);
            checks.add(() -> context.writes()
                    .relinked(
                            LinkChange.between(route.relationship(), before, reader.links(route, keys, Liveness.ANY))));
        }
        for (Property source : context.graph().indirectReadersOf(type).sources()) {
            ValueWatch watch = new ValueWatch(reader, source, keys);
            checks.add(() -> context.agenda().changed(source, watch.changed(), input -> true));
        }
        WriteResult written = write.get();
        checks.forEach(Runnable::run);
        return written;
    }
}
