package io.github.deepsync.internal.engine.plan;

import io.github.deepsync.internal.engine.agenda.Agenda;
import io.github.deepsync.internal.engine.agenda.RollupBaselines;
import io.github.deepsync.internal.engine.agenda.WrittenRows;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowReader;
import java.util.Collection;
import java.util.List;

/** What the steps of one cascade work with. */
public record CascadeContext(
        SyncGraph graph,
        RowAccess access,
        Settings settings,
        Agenda agenda,
        WrittenRows written,
        ChangeCounts counts,
        RollupBaselines baselines) {
    public WritePath writes() {
        return new WritePath(this);
    }

    public WritePlanner planner() {
        return new WritePlanner(this, access.writer());
    }

    public <T> List<List<T>> batches(Collection<T> items) {
        return Batches.of(items, settings.batchSize());
    }

    public FollowerNeeds followerNeeds() {
        return new FollowerNeeds(graph, settings);
    }

    public FastPaths fastPaths() {
        return settings.fastPaths();
    }

    public HeapBudget heap() {
        return access.heap();
    }

    public RowReader reader() {
        return access.reader();
    }

    public List<Edge> guardedEdgesInto(EntityType type) {
        return Lists.filter(graph.edges(), edge -> edge.route().to().equals(type) && settings.guards(edge));
    }
}
