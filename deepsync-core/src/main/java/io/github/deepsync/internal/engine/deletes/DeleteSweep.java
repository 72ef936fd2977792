package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Sweep;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Deletes or restores the last level of a cascade's deletes with one {@code UPDATE} by foreign key, where each row has one source. */
final class DeleteSweep {
    private final Context context;
    private final Deletions deletions;

    DeleteSweep(Context context, Deletions deletions) {
        this.context = context;
        this.deletions = deletions;
    }

    /** Does the work, if it is of that kind. */
    boolean tryToRun(Work work) {
        Channel channel = work.channel;
        Route route = channel.routes().get(0);
        if (!channel.hasSoleSource()
                || deletions.awaitsRemoval()
                || !context.isLastWrite(work)
                || !context.graph().deleteEdgesFrom(channel.type()).isEmpty()
                || context.graph().hasIndirectReaders(channel.type())
                || !context.access().writer().canSweep(route, List.of())) {
            return false;
        }
        Set<Key> sources = work.deletedOrRestored.get(route);
        return channel instanceof DeleteChannel delete ? delete(delete, route, work) : restore(route, sources);
    }

    private boolean delete(DeleteChannel channel, Route route, Work work) {
        Optional<Instant> time = deletions.onlyTime();
        if (channel.destroys() || deletions.removedWithOwner.has(channel.type()) || time.isEmpty()) {
            return false;
        }
        Optional<Work> loaded = context.loadedPartOf(work);
        if (loaded.isEmpty()) {
            return false;
        }
        if (!loaded.get().targets.isEmpty()) {
            new DeleteStep(context, deletions).run(channel, loaded.get());
        }
        sweep(route, List.copyOf(work.deletedOrRestored.get(route)), new Sweep.SoftDelete(time.get()));
        return true;
    }

    private boolean restore(Route route, Set<Key> sources) {
        boolean judgedOnReturn = context.graph().channelsOf(route.to()).stream()
                .anyMatch(other -> other instanceof PropertyChannel && other.followsLinks());
        if (!route.to().hasFlag()
                || judgedOnReturn
                || !context.access().writer().loaded(route.to()).isEmpty()) {
            return false;
        }
        List<StoredRow> live = context.reader().read(route.from(), sources, null).stream()
                .filter(StoredRow::live)
                .toList();
        sweep(route, StoredRow.keys(live), new Sweep.Restore());
        return true;
    }

    /** What counts the rows is found by a join, so their keys are never held. */
    private void sweep(Route route, List<Key> sources, Sweep sweep) {
        if (context.effects().sweep(route, sources, sweep)) {
            Map<Route, Set<Key>> reached = new HashMap<>();
            for (ChannelInput input : context.graph().inputsFrom(route.to())) {
                if (input.channel().followsLinks()) {
                    context.agenda().judge(input, reached.computeIfAbsent(input.route(), next -> context.reader()
                            .reachThrough(route, sources, next)));
                }
            }
        }
    }
}
