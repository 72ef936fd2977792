package io.github.deepsync.internal.engine.work;

import io.github.deepsync.CascadeLimitException;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.report.Settings;
import io.github.deepsync.internal.rows.Link;
import io.github.deepsync.internal.rows.LinkChange;
import io.github.deepsync.internal.rows.RowWriter;
import io.github.deepsync.internal.rows.Sweep;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Carries out what the steps decide. Every change takes the same way: it is held against the limits, written,
 * counted, and announced to the agenda.
 *
 */
public final class Effects {

    /** With fewer rows than this left to the limit, a sweep is counted first: cheaper than writing and rolling back. */
    private static final long COUNT_FIRST_BELOW = 1_000_000;

    private final RowWriter writer;
    private final Settings settings;
    private final Agenda agenda;
    private final WrittenRows written;
    private final ChangeCounts counts;

    public Effects(RowWriter writer, Settings settings, Agenda agenda, WrittenRows written, ChangeCounts counts) {
        this.writer = writer;
        this.settings = settings;
        this.agenda = agenda;
        this.written = written;
        this.counts = counts;
    }

    /** Has values, roll-ups and touches follow links that came and went. */
    public void relinked(LinkChange change) {
        Route route = change.relationship().leftToRight();
        List<Link> links = Stream.concat(change.added().stream(), change.removed().stream())
                .toList();
        List<Key> left = links.stream().map(Link::from).toList();
        List<Key> right = links.stream().map(Link::to).toList();
        if (!links.isEmpty()) {
            agenda.relinked(route, left, right);
            agenda.relinked(route.reverse(), right, left);
        }
        counts.relinked(change);
    }

    /** Changes the rows that a route leads to from these with one statement, and returns whether there were any. */
    public boolean sweep(Route route, List<Key> sources, Sweep sweep) {
        // An update tells how many rows it wrote, but not which of several values was new to them.
        boolean several = sweep.values().size() > 1;
        long[] counted = several || settings.maxRows() - written.total() < COUNT_FIRST_BELOW
                ? writer.count(route, sources, sweep)
                : new long[] {0};
        requireRoom(written.total() + counted[0]);
        boolean seen = !counts.allowsUnseenRows();
        List<Key> keys = seen ? writer.sweepSeen(route, sources, sweep) : List.of();
        long rows = seen ? keys.size() : writer.sweep(route, sources, sweep);
        if (rows == 0) {
            return false;
        }
        requireDepth();
        if (seen) {
            written.add(route.to(), keys, true);
        } else {
            written.addSwept(route.to(), rows);
        }
        requireRoom(written.total());
        for (int i = 0; i < Math.max(1, sweep.values().size()); i++) {
            counts.swept(route, sweep, i, several ? counted[i + 1] : rows, keys);
        }
        return true;
    }

    public void requireDepth() {
        Trail trail = agenda.trail();
        if (trail != null && trail.depth() > settings.maxDepth()) {
            throw new CascadeLimitException("The cascade is more than " + settings.maxDepth() + " levels deep, along "
                    + trail + ". If that is intended, raise deepsync.limits.max-depth.");
        }
    }

    /** Runs a write, which is told the rows that need a new version. */
    public void write(EntityType type, List<Key> keys, Consumer<Predicate<Key>> write) {
        write(type, keys, true, write);
    }

    /** The same for a write that may leave the rows' versions alone, so that a later one must still raise them. */
    public void write(EntityType type, List<Key> keys, boolean raisesVersion, Consumer<Predicate<Key>> write) {
        if (!keys.isEmpty()) {
            requireDepth();
            requireRoom(written.totalWith(type, keys));
            write.accept(key -> written.needsStamp(type, key));
            written.add(type, keys, raisesVersion);
            agenda.written(type, keys);
        }
    }

    private void requireRoom(long rows) {
        if (rows > settings.maxRows()) {
            throw new CascadeLimitException("The cascade would change more than " + settings.maxRows() + " rows, along "
                    + agenda.trail() + ". If that is intended, raise deepsync.limits.max-rows.");
        }
    }
}
