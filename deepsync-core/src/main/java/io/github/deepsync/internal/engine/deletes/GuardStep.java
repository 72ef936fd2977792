package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.SourceDeletedException;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.StoredRow;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Refuses rows that were inserted, moved or restored, and are still live where their sources' deletion would have taken them. */
record GuardStep(CascadeContext context, DeleteState state) {

    void run() {
        state.placed.drain((type, keys) -> context.batches(keys).forEach(batch -> check(type, batch)));
    }

    private void check(EntityType type, List<Key> keys) {
        List<Edge> guarded = context.guardedEdgesInto(type);
        List<Key> restored = keys.stream()
                .filter(key -> state.restoredDirectly.contains(type, key))
                .toList();
        guarded.forEach(edge -> context.access()
                .locker()
                .share(edge.route().from(), context.reader().reach(edge.route().reverse(), restored, Liveness.ANY)));
        List<Ballot> ballots = context.graph()
                .channelsOf(type, DeleteChannel.class)
                .flatMap(channel -> channel.ballots().stream())
                .toList();
        List<Route> routes = Stream.concat(
                        guarded.stream(), ballots.stream().flatMap(ballot -> ballot.edges().stream()))
                .map(Edge::route)
                .distinct()
                .toList();
        SourceFates fates = new SourceFates(context.reader(), routes, keys, SourceFates.Pending.NONE);
        for (Edge edge : guarded) {
            boolean votes = edge.deletes().needsEveryVoter();
            List<Key> suspects = keys.stream()
                    .filter(key -> fates.has(SourceFates.Fate.DELETED, edge, key)
                            && (!votes
                                    || ballots.stream()
                                            .anyMatch(ballot -> ballot.edges().contains(edge)
                                                    && fates.hasOnlyDeleted(ballot, key))))
                    .toList();
            context.reader().read(type, suspects).stream()
                    .filter(StoredRow::live)
                    .findFirst()
                    .ifPresent(row -> refuse(edge.route(), row.key()));
        }
    }

    private void refuse(Route route, Key target) {
        List<Key> deleted = new ArrayList<>();
        context.reader().sources(route, List.of(target), true, (unused, source, live) -> {
            if (!live && source != null) {
                deleted.add(source);
            }
        });
        String source = route.from() + " " + IdFormat.of(deleted);
        throw new SourceDeletedException(route.to() + " " + IdFormat.of(List.of(target)) + " cannot be live under "
                + source + ", which is deleted (" + context.graph().describe(route) + "). Restore " + source
                + " first, or choose a live one.");
    }
}
