package io.github.deepsync.internal.engine.plan;

import io.github.deepsync.CascadeLimitException;
import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.engine.agenda.Trail;
import io.github.deepsync.internal.engine.agenda.WrittenRows;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Stamping;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import io.github.deepsync.internal.store.WriteResult;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The one way in which a step's decision takes effect: it is held against the limits, written, counted and reported. */
public final class WritePath {
    private final CascadeContext context;
    private final WrittenRows written;

    WritePath(CascadeContext context) {
        this.context = context;
        this.written = context.written();
    }

    /**
     * Writes locked rows, all of which need the change.
     *
     * @param route what it is reported under; null for the rows that an operation starts from
     */
    public WriteResult write(RowSet.Keys rows, Change change, @Nullable Route route) {
        return write(rows, change, Collections.nCopies(change.effects().size(), route));
    }

    /** Writes locked rows, with a route for each of the change's effects. */
    public WriteResult write(RowSet.Keys rows, Change change, List<? extends @Nullable Route> routes) {
        if (rows.keys().isEmpty()) {
            return WriteResult.of(change.effects(), 0, List.of());
        } else if (change.effects().isEmpty()) {
            return run(rows, change);
        }
        admit(rows.type(), rows.keys(), change);
        WriteResult result = change instanceof Change.Assign
                ? new SideEffects(context, change.properties()).around(rows.keys(), () -> run(rows, change))
                : run(rows, change);
        account(rows.type(), result, change.stamping() == Stamping.ALL, routes);
        return result;
    }

    /**
     * Writes rows that the {@link WritePlanner} has found need no reading. The loaded entities among them go first and by key,
     * which keeps those in step and leaves the sweep nothing to do to them.
     */
    public List<WriteResult> writeUnread(RowSet.ReachedFrom rows, Change change) {
        WriteResult loaded = write(lockLoaded(rows, change), change, rows.route());
        long room = context.settings().maxRows() - written.total();
        if (!(change instanceof Change.Compute) && room < context.fastPaths().countSweepWithin()) {
            requireRoom(written.total() + context.access().writer().countNeeding(rows, change, room + 1));
        }
        WriteResult swept = run(rows, change);
        if (swept.rows() > 0) {
            requireDepth();
            if (change.changesLiveness()) {
                // A row that has lost a link in this flush no longer shows what it gave over that link.
                context.graph().deltas().from(rows.type()).forEach((route, rollups) -> {
                    if (route.relationship().isJoinTable()) {
                        rollups.forEach(context.baselines()::close);
                    }
                });
            }
            account(
                    rows.type(),
                    swept,
                    change.stamping() == Stamping.ALL,
                    Collections.nCopies(change.effects().size(), rows.route()));
            requireRoom(written.total());
        }
        return List.of(loaded, swept);
    }

    /** Counts and reports rows that are to be destroyed once every delete is decided. */
    public void condemn(EntityType type, List<Key> keys, @Nullable Route route) {
        if (!keys.isEmpty()) {
            admit(type, keys, new Change.Destroy());
            account(
                    type,
                    WriteResult.of(Change.Effect.only(ChangeKind.PURGED), keys.size(), keys),
                    true,
                    Collections.singletonList(route));
        }
    }

    /** Has values, roll-ups and touches follow links that the cascade itself has made or broken. They have no baseline. */
    public void relinked(LinkChange change) {
        Route forth = change.relationship().leftToRight();
        for (Route route : change.relationship().isJoinTable() ? List.of(forth, forth.reverse()) : List.<Route>of()) {
            context.graph().deltas().along(route).forEach(rollup -> context.baselines()
                    .requireRecount(rollup, change.endsOf(route)));
        }
        relinkedByFlush(change);
    }

    /** Has values, roll-ups and touches follow links that came and went in a flush. */
    public void relinkedByFlush(LinkChange change) {
        Route route = change.relationship().leftToRight();
        List<Key> left = change.endsOf(route.reverse());
        List<Key> right = change.endsOf(route);
        if (!left.isEmpty()) {
            context.agenda().relinked(route, left, right);
            context.agenda().relinked(route.reverse(), right, left);
        }
        context.counts().relinked(change);
    }

    public void requireDepth() {
        Trail trail = context.agenda().trail();
        int most = context.settings().maxDepth();
        if (trail != null && trail.depth() > most) {
            throw new CascadeLimitException("The cascade is more than " + most + " levels deep, along " + trail
                    + ". If that is intended, raise deepsync.limits.max-depth.");
        }
    }

    private WriteResult run(RowSet rows, Change change) {
        EntityType type = rows.type();
        return context.access()
                .writer()
                .write(rows, change, context.planner().needs(type, change), key -> written.needsStamp(type, key));
    }

    /** Checks the limits, and reads what the rows give to the roll-ups that could follow the change by deltas. */
    private void admit(EntityType type, List<Key> keys, Change change) {
        requireDepth();
        requireRoom(written.totalWith(type, keys));
        context.graph().deltas().from(type).forEach((route, rollups) -> {
            if (Lists.any(
                    rollups,
                    rollup -> context.baselines().isOpen(rollup)
                            && (change.changesLiveness()
                                    || Lists.any(change.properties(), property -> rollup.reads(route, property))))) {

                context.baselines().readBefore(route, rollups, keys, true, context.access(), context.settings());
            }
        });
    }

    private void account(EntityType type, WriteResult result, boolean stamped, List<? extends @Nullable Route> routes) {
        context.heap().keep(Footprint.ofAll(result.keys(), Footprint::inSet) * (stamped ? 1 : 2));
        context.heap().keepHeld(Footprint.ofAll(result.keys(), Footprint::unpacked));
        written.add(type, result, stamped);
        context.agenda().written(type, result.keys());
        for (int i = 0; i < routes.size(); i++) {
            context.counts().add(type, result.parts().get(i), routes.get(i));
        }
    }

    private RowSet.Keys lockLoaded(RowSet.ReachedFrom rows, Change change) {
        Set<Key> loaded = reachedAmong(rows, context.access().writer().loaded(rows.type()));
        List<StoredRow> locked = context.access().locker().lock(rows.type(), loaded, change.properties());
        // A row may have moved while its lock was awaited.
        Set<Key> still = reachedAmong(rows, loaded);
        return RowSet.Keys.ofRows(
                rows.type(),
                StoredRowList.where(
                        locked, row -> still.contains(row.key()) && change.isNeededBy(row, context.reader())));
    }

    private Set<Key> reachedAmong(RowSet.ReachedFrom rows, Set<Key> candidates) {
        List<Link> links = context.reader().links(rows.route().reverse(), candidates, rows.which());
        Set<Key> sources = links.isEmpty() ? Set.of() : KeySet.of(rows.sources());
        return links.stream()
                .filter(link -> sources.contains(link.to()))
                .map(Link::from)
                .collect(Collectors.toSet());
    }

    private void requireRoom(long rows) {
        long most = context.settings().maxRows();
        if (rows > most) {
            throw new CascadeLimitException("The cascade would change more than " + most + " rows, along "
                    + context.agenda().trail() + ". If that is intended, raise deepsync.limits.max-rows.");
        }
    }
}
