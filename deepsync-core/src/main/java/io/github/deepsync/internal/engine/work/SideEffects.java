package io.github.deepsync.internal.engine.work;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Link;
import io.github.deepsync.internal.rows.LinkChange;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.ValueWatch;
import io.github.deepsync.internal.rows.Written;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Finds what else changes in rows when a property of theirs is written, by reading it before and after. */
public final class SideEffects {
    private final Context context;
    private final EntityType type;
    private final List<Route> keysWritten;

    public SideEffects(Context context, List<Property> properties) {
        this.context = context;
        this.type = properties.get(0).owner();
        this.keysWritten = properties.stream()
                .flatMap(property -> context.graph().storage().keysIn(property).stream())
                .distinct()
                .toList();
    }

    public boolean arePossible() {
        return !keysWritten.isEmpty()
                || !context.graph().indirectSourcesOf(type).isEmpty();
    }

    Written around(List<Key> keys, Supplier<Written> write) {
        RowReader reader = context.reader();
        List<Runnable> checks = new ArrayList<>();
        for (Route route : keysWritten) {
            List<Link> before = reader.links(route, keys, Liveness.ANY);
            checks.add(() -> context.writes()
                    .relinked(
                            LinkChange.between(route.relationship(), before, reader.links(route, keys, Liveness.ANY))));
        }
        for (Property source : context.graph().indirectSourcesOf(type)) {
            ValueWatch watch = new ValueWatch(reader, source, keys);
            checks.add(() -> context.agenda().changed(source, watch.changed(), input -> true));
        }
        Written written = write.get();
        checks.forEach(Runnable::run);
        return written;
    }
}
