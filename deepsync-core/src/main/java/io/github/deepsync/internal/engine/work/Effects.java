package io.github.deepsync.internal.engine.work;

import io.github.deepsync.CascadeLimitException;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.rows.Link;
import io.github.deepsync.internal.rows.LinkChange;
import io.github.deepsync.internal.rows.RowAccess;
import io.github.deepsync.internal.settings.Settings;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Carries out what the steps decide. Every change takes the same way: it is held against the limits, written,
 * counted, and announced to the agenda.
 */
public final class Effects {

    private final SyncGraph graph;
    private final RowAccess access;
    private final Contributions contributions;
    private final Settings settings;
    private final Agenda agenda;
    private final WrittenRows written;
    private final ChangeCounts counts;

    public Effects(
            SyncGraph graph,
            RowAccess access,
            Settings settings,
            Agenda agenda,
            WrittenRows written,
            ChangeCounts counts,
            Contributions contributions) {
        this.graph = graph;
        this.access = access;
        this.contributions = contributions;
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

    /** To be called before locked rows are written in a way that matters to the roll-ups that pass a test. */
    public void beforeWriting(EntityType type, Collection<Key> keys, Predicate<RollupChannel> concerned) {
        if (!keys.isEmpty() && !contributions.isPaused()) {
            graph.differencesFrom(type).forEach((route, rollups) -> {
                if (rollups.stream().anyMatch(concerned)) {
                    contributions.readBefore(route, rollups, keys, true, access, settings);
                }
            });
        }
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

    void requireRoom(long rows) {
        if (rows > settings.maxRows()) {
            throw new CascadeLimitException("The cascade would change more than " + settings.maxRows() + " rows, along "
                    + agenda.trail() + ". If that is intended, raise deepsync.limits.max-rows.");
        }
    }
}
