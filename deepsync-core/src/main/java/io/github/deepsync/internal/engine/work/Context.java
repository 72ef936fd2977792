package io.github.deepsync.internal.engine.work;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Schedule;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.report.Settings;
import io.github.deepsync.internal.rows.Batches;
import io.github.deepsync.internal.rows.RowAccess;
import io.github.deepsync.internal.rows.RowReader;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** What the steps of one cascade work with. */
public record Context(
        SyncGraph graph,
        RowAccess access,
        Settings settings,
        Agenda agenda,
        WrittenRows written,
        ChangeCounts counts,

        Effects effects,
        Contributions contributions) {

    private static final int MOST_LOADED = 1_000;

    public <T> List<List<T>> batches(Collection<T> items) {
        return Batches.of(items, settings.batchSize());
    }

    public RowReader reader() {
        return access.reader();
    }

    /** To be called before locked rows are written in a way that matters to the roll-ups that pass a test. */
    public void beforeWriting(EntityType type, Collection<Key> keys, Predicate<RollupChannel> concerned) {
        if (!keys.isEmpty() && !contributions.isPaused()) {
            graph.differencesFrom(type).forEach((route, rollups) -> {
                if (rollups.stream().anyMatch(concerned)) {
                    contributions.readBefore(route, rollups, keys, true, access, settings.recountUpTo());
                }
            });
        }
    }

    /** Whether a channel's rows may be swept. That stamps them all, so it must be the only write to the type. */
    public boolean isLastWrite(Work work) {
        Channel channel = work.channel;
        EntityType type = channel.type();
        Schedule schedule = graph.schedule();
        return channel.routes().size() == 1
                && work.hasOneLead()
                && !schedule.stageOf(channel).cycle()
                && !written.hasChanged(type)
                && agenda.channels().stream()
                        .noneMatch(other -> other.type().equals(type) || schedule.leads(other.type(), type));
    }

    /**
     * The loaded entities among the rows that a sweep would reach. They are written by key before it, which keeps them in
     * step and leaves it nothing to do to them. Empty if so many are loaded that a sweep would gain little.
     */
    public Optional<Work> loadedPartOf(Work work) {
        Route route = work.channel.routes().get(0);
        Set<Key> loaded = access.writer().loaded(route.to());
        if (loaded.size() > MOST_LOADED) {
            return Optional.empty();
        }
        Work part = new Work(work.channel, work.trail());
        Set<Key> sources = work.lead().get(route);
        reader().links(route.reverse(), loaded, work.leadRows()).stream()
                .filter(link -> sources.contains(link.to()))
                .forEach(link -> part.targets.add(route, link.from()));
        return Optional.of(part);
    }

    public List<Edge> guardedEdgesInto(EntityType type) {
        return graph.edges().stream()
                .filter(edge -> edge.route().to().equals(type) && settings.guards(edge))
                .toList();
    }
}
