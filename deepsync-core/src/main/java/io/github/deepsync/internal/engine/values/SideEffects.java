package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Link;
import io.github.deepsync.internal.rows.LinkChange;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.ValueWatch;
import java.util.ArrayList;
import java.util.List;

/** Finds what else changes in rows when a property of theirs is written, by reading it before and after. */
final class SideEffects {
    private final Context context;
    private final Property property;

    SideEffects(Context context, Property property) {
        this.context = context;
        this.property = property;
    }

    boolean arePossible() {
        return !context.graph().storage().keysIn(property).isEmpty()
                || !context.graph().indirectSourcesOf(property.owner()).isEmpty();
    }

    void around(List<Key> keys, Runnable write) {
        RowReader reader = context.reader();
        List<Runnable> checks = new ArrayList<>();
        for (Route route : context.graph().storage().keysIn(property)) {
            List<Link> before = reader.links(route, keys, Liveness.ANY);
            checks.add(() -> context.effects()
                    .relinked(
                            LinkChange.between(route.relationship(), before, reader.links(route, keys, Liveness.ANY))));
        }
        for (Property source : context.graph().indirectSourcesOf(property.owner())) {
            ValueWatch watch = new ValueWatch(reader, source, keys);
            checks.add(() -> context.agenda().changed(source, watch.changed(), input -> true));
        }
        write.run();
        checks.forEach(Runnable::run);
    }
}
