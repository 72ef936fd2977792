package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.engine.work.Cause;
import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.StoredRow;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Soft-deletes many levels of a deep and narrow hierarchy at once, where each row has one source of its own type. A
 * recursive query only proposes the rows. They are taken if, once they are locked, their links still lead to them.
 */
final class Descent {
    /** A shallow or a wide hierarchy takes few statements for its rows anyway, and is read once less level by level. */
    private static final int FROM_DEPTH = 4;

    private static final int WIDEST = 100;

    private final Context context;
    private final Deletions deletions;

    Descent(Context context, Deletions deletions) {
        this.context = context;
        this.deletions = deletions;
    }

    /** Runs ahead of a work, if it is of that kind. The work itself and what follows from this find any row that was missed. */
    void runAhead(DeleteChannel channel, Work work) {
        Route route = channel.routes().get(0);
        Set<Key> sources = work.deletedOrRestored.get(route);
        Optional<Instant> time = deletions.onlyTime();
        if (!channel.hasSoleSource()
                || !route.from().equals(route.to())
                || channel.destroys()
                || !work.hasOneLead()
                || work.trail().depth() < FROM_DEPTH
                || sources.size() > WIDEST
                || time.isEmpty()
                || deletions.awaitsRemoval()
                || deletions.removedWithOwner.has(channel.type())) {
            return;
        }
        Set<Key> live =
                context.access().locker().lock(route.to(), context.reader().descendants(route, sources)).stream()
                        .filter(StoredRow::live)
                        .map(StoredRow::key)
                        .collect(Collectors.toSet());
        KeySets<Key> children = new KeySets<>();
        context.reader()
                .links(route.reverse(), live, Liveness.ANY)
                .forEach(link -> children.add(link.to(), link.from()));
        List<Key> taken = new ArrayList<>();
        int levels = 0;
        for (List<Key> level = below(deleted(route, sources), children);
                !level.isEmpty();
                level = below(level, children)) {
            taken.addAll(level);
            levels++;
        }
        context.agenda().descend(route, levels - 1);
        Collections.sort(taken);
        Cause cause = new Cause(route, channel.ballots().get(0).cameBy());
        context.batches(taken).forEach(batch -> new DeleteEffects(context, deletions)
                .softDelete(route.to(), batch, key -> time.get(), cause));
    }

    private List<Key> deleted(Route route, Set<Key> sources) {
        return context.reader().read(route.from(), sources, null).stream()
                .filter(row -> !row.live())
                .map(StoredRow::key)
                .toList();
    }

    private static List<Key> below(List<Key> level, KeySets<Key> children) {
        return level.stream().flatMap(key -> children.take(key).stream()).toList();
    }
}
