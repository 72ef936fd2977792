package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Stamps the live targets that have no new version from this flush yet. */
final class TouchStep {

    private final CascadeContext context;
    private final GroupedKeys<EntityType> passed = new GroupedKeys<>();

    TouchStep(CascadeContext context) {
        this.context = context;
    }

    void run(TouchChannel channel, Work work) {
        EntityType type = channel.type();
        Targets targets = Targets.lock(context.access(), work);
        for (List<StoredRow> batch : context.batches(targets.rows())) {
            List<Key> reached = new ArrayList<>();
            Map<Route, List<StoredRow>> unstamped = new LinkedHashMap<>();
            for (StoredRow row : batch) {
                if (row.live() && passed.add(type, row.key())) {
                    reached.add(row.key());
                    if (context.written().needsStamp(type, row.key())) {
                        unstamped
                                .computeIfAbsent(targets.routeTo(row.key()), unused -> new ArrayList<>())
                                .add(row);
                    }
                }
            }
            unstamped.forEach(
                    (route, rows) -> context.writes().write(RowSet.Keys.ofRows(type, rows), new Change.Touch(), route));
            context.agenda().updated(type, reached, TouchChannel.class);
        }
    }
}
