package io.github.deepsync.internal.engine.work;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Schedule;
import io.github.deepsync.internal.rows.RowSweeper;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.settings.FastPath;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Writes the last level of a cascade without reading it first. */
public final class UnseenSweeps {

    private final Context context;
    private final RowSweeper sweeper;
    private final WrittenRows written;

    public UnseenSweeps(Context context) {
        this.context = context;
        this.sweeper = context.access().sweeper();
        this.written = context.written();
    }

    /** Whether a work is the only write to its type, as it must be if it is to stamp all the rows that it finds. */
    public boolean isOnlyWrite(Work work) {
        Channel channel = work.channel;
        EntityType type = channel.type();
        Schedule schedule = context.graph().schedule();
        return channel.routes().size() == 1
                && work.hasOneLead()
                && !schedule.stageOf(channel).cycle()
                && !written.hasChanged(type)
                && context.agenda().channels().stream()
                        .noneMatch(other -> other.type().equals(type) || schedule.leads(other.type(), type));
    }

    /** Whether a work's rows can be swept. A sweep can tell which rows it wrote, but not which of several values was new to each. */
    public boolean canSweep(Work work, List<Property> properties) {
        Route route = work.channel.routes().get(0);
        return context.fastPaths().uses(FastPath.UNREAD_SWEEP)
                && isOnlyWrite(work)
                && (properties.size() <= 1 || context.counts().allowsUnseenRows())
                && sweeper.canSweep(route, properties)
                && sweeper.loaded(route.to()).size() <= context.fastPaths().mostLoaded();
    }

    /**
     * Does such a work, and returns whether the sweeps changed any row.
     *
     * @param byKey writes the loaded entities among the rows first, which keeps them in step and leaves the sweeps nothing to do to them
     */
    public boolean run(Work work, List<? extends Sweep> sweeps, Consumer<Work> byKey) {
        Route route = work.channel.routes().get(0);
        Set<Key> sources = work.lead().get(route);
        Work loaded = new Work(work.channel, work.trail());
        context.reader().links(route.reverse(), sweeper.loaded(route.to()), work.leadRows()).stream()
                .filter(link -> sources.contains(link.to()))
                .forEach(link -> loaded.targets.add(route, link.from()));
        if (!loaded.targets.isEmpty()) {
            byKey.accept(loaded);
        }
        return sweeps.stream().mapToLong(this::run).sum() > 0;
    }

    private long run(Sweep sweep) {
        Effects effects = context.effects();
        boolean several = sweep.values().size() > 1;
        long[] counted = several
                        || context.settings().maxRows() - written.total()
                                < context.fastPaths().countSweepWithin()
                ? sweeper.count(sweep)
                : new long[] {0};
        effects.requireRoom(written.total() + counted[0]);
        boolean seen = !context.counts().allowsUnseenRows();
        List<Key> keys = seen ? sweeper.sweepSeen(sweep) : List.of();
        long rows = seen ? keys.size() : sweeper.sweep(sweep);
        if (rows == 0) {
            return 0;
        }
        effects.requireDepth();
        written.addSwept(sweep.route().to(), rows, keys);
        effects.requireRoom(written.total());
        for (int i = 0; i < Math.max(1, sweep.values().size()); i++) {
            context.counts().swept(sweep, i, several ? counted[i + 1] : rows, keys);
        }
        return rows;
    }
}
