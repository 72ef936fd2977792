package io.github.deepsync.internal.engine.work;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Schedule;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.report.Settings;
import io.github.deepsync.internal.rows.Batches;
import io.github.deepsync.internal.rows.RowAccess;
import io.github.deepsync.internal.rows.RowReader;
import java.util.Collection;
import java.util.List;

/** What the steps of one cascade work with. */
public record Context(
        SyncGraph graph,
        RowAccess access,
        Settings settings,
        Agenda agenda,
        WrittenRows written,
        ChangeCounts counts,

        Effects effects) {

    public <T> List<List<T>> batches(Collection<T> items) {
        return Batches.of(items, settings.batchSize());
    }

    public RowReader reader() {
        return access.reader();
    }

    /** Whether a channel's rows may be written unseen. Nobody then knows which were stamped, so no other write to the type may follow. */
    public boolean isLastWrite(Work work) {
        Channel channel = work.channel;
        EntityType type = channel.type();
        Schedule schedule = graph.schedule();
        return channel.routes().size() == 1
                && work.hasOneLead()
                && counts.allowsUnseenRows()
                && !schedule.stageOf(channel).cycle()
                && !written.hasChanged(type)
                && agenda.channels().stream()
                        .noneMatch(other -> other.type().equals(type) || schedule.leads(other.type(), type));
    }

    public List<Edge> guardedEdgesInto(EntityType type) {
        return graph.edges().stream()
                .filter(edge -> edge.route().to().equals(type) && settings.guards(edge))
                .toList();
    }
}
