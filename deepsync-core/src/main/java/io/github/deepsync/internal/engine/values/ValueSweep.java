package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Sweep;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;

/**
 * Writes a last level of values unseen, since nothing follows from it. Targets with one source need no vote, and take one
 * {@code UPDATE} by foreign key. Those with many are locked, and the database may hold the vote or do the sum.
 */
final class ValueSweep {

    /** With no more distinct values than this among the sources, a statement for each beats reading the targets. */
    private static final int FEW_VALUES = 8;

    private final Context context;

    ValueSweep(Context context) {
        this.context = context;
    }

    /** Does the work, if it is of that kind. */
    boolean tryToRun(PropertyChannel channel, Work work) {
        if (!context.isLastWrite(work)) {
            return false;
        }
        Route route = channel.routes().get(0);
        return channel.hasSoleSource()
                ? channel instanceof ValueChannel value && sweep(value, route, work)
                : recompute(channel, route, work);
    }

    private boolean sweep(ValueChannel channel, Route route, Work work) {
        if (work.changed.isEmpty()
                || !isLeaf(channel)
                || !context.access().writer().canSweep(route, channel.property())) {
            return false;
        }
        Map<Sweep, List<Key>> sweeps = new LinkedHashMap<>();
        for (StoredRow source : context.reader().read(route.from(), work.changed.get(route), channel.source(route))) {
            if (source.live()) {
                Object value = channel.isLogical() ? (Object) Objects.equals(source.value(), true) : source.value();
                sweeps.computeIfAbsent(
                                new Sweep.Assign(
                                        channel.property(), context.reader().asStored(channel.property(), value)),
                                unused -> new ArrayList<>())
                        .add(source.key());
            }
        }
        if (sweeps.size() > FEW_VALUES) {
            return false;
        }
        sweeps.forEach((sweep, sources) -> context.effects().sweep(route, sources, sweep));
        return !sweeps.isEmpty();
    }

    private boolean recompute(PropertyChannel channel, Route route, Work work) {
        if (!isLeaf(channel.property()) || !context.access().writer().canRecompute(channel)) {
            return false;
        }
        List<Key> sources = List.copyOf(work.lead().get(route));
        OptionalLong locked = context.access().locker().lockUnseen(route, sources, work.leadRows());
        // Near the limit, only judging the rows tells whether too many of them change.
        if (locked.isEmpty()
                || context.written().total() + locked.getAsLong()
                        > context.settings().maxRows()) {
            return false;
        }
        if (locked.getAsLong() > 0) {
            new ValueEffects(context).recompute(channel, sources, work.leadRows());
        }
        return true;
    }

    /** A sweep skips deleted rows without locking them, and one that follows links may be being restored. */
    private boolean isLeaf(ValueChannel channel) {
        return isLeaf(channel.property())
                && !(channel.followsLinks() && channel.type().isSoftDeletable());
    }

    private boolean isLeaf(Property property) {
        return !context.agenda().isFollowed(property) && !context.written().hasPins(property);
    }
}
