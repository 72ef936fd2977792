package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Sweep;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Deletes or restores a last level unseen, with one {@code UPDATE} by foreign key, where each row has one source. */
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
                || !isLeaf(channel.type())
                || !context.access().writer().canSweep(route, null)) {
            return false;
        }
        Set<Key> sources = work.deletedOrRestored.get(route);
        return channel instanceof DeleteChannel delete ? delete(delete, route, sources) : restore(route, sources);
    }

    private boolean delete(DeleteChannel channel, Route route, Set<Key> sources) {
        Optional<Instant> time = deletions.onlyTime();
        if (channel.destroys() || deletions.removedWithOwner.has(channel.type()) || time.isEmpty()) {
            return false;
        }
        context.effects().sweep(route, List.copyOf(sources), new Sweep.SoftDelete(time.get()));
        return true;
    }

    private boolean restore(Route route, Set<Key> sources) {
        boolean judgedOnReturn = context.graph().channelsOf(route.to()).stream()
                .anyMatch(other -> other instanceof PropertyChannel && other.followsLinks());
        if (!route.to().hasFlag() || judgedOnReturn) {
            return false;
        }
        List<StoredRow> live = context.reader().read(route.from(), sources, null).stream()
                .filter(StoredRow::live)
                .toList();
        context.effects().sweep(route, StoredRow.keys(live), new Sweep.Restore());
        return true;
    }

    private boolean isLeaf(EntityType type) {
        return context.graph().deleteEdgesFrom(type).isEmpty()
                && context.graph().inputsFrom(type).stream()
                        .noneMatch(input -> input.channel().followsLinks());
    }
}
