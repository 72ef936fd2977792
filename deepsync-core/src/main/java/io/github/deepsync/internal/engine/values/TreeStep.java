package io.github.deepsync.internal.engine.values;

import io.github.deepsync.UnsettledCascadeException;
import io.github.deepsync.internal.engine.agenda.Agenda;
import io.github.deepsync.internal.engine.agenda.Trail;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Schedule;
import io.github.deepsync.internal.graph.Stage;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.StoredRow;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Passes computed values down a tree, in which each row reads the same value of its parent. It goes a level at a time, and starts
 * from the rows that have no other start above them. So each value is written once, and none is a draft.
 *
 * @param channels of one value or several, each for all the subclasses in the tree
 */
record TreeStep(CascadeContext context, List<Channel> channels) {

    /** The routes from parents to the rows of a channel, if it is in a cycle for no other reason. Else there are none. */
    static List<Route> routesDown(Channel channel, Schedule schedule) {
        Stage stage = schedule.stageOf(channel);
        if (!stage.cycle()
                || !(channel instanceof ComputedChannel computed)
                || !Lists.all(
                        stage.channels(),
                        other -> other instanceof ComputedChannel twin
                                && twin.property()
                                        .path()
                                        .equals(computed.property().path()))) {
            return List.of();
        }
        List<Route> routes = stage.channels().stream()
                .flatMap(reader -> reader.routes().stream()
                        .filter(route -> Lists.any(
                                stage.channels(),
                                source -> reader.reads(route, ((ComputedChannel) source).property()))))
                .toList();
        return Lists.all(routes, route -> route.endsAtKeyHolder() && route.isAlong(routes.get(0))) ? routes : List.of();
    }

    void run() {
        Agenda agenda = context.agenda();
        GroupedKeys<Property> starts = new GroupedKeys<>();
        for (Work work : agenda.take(channels)) {
            Targets.find(context.reader(), work)
                    .forEach((route, keys) -> starts.addAll(((ComputedChannel) work.channel).property(), keys));
        }
        Trail top = agenda.trail();
        Ancestry ancestry = new Ancestry(
                context,
                channels.stream()
                        .flatMap(channel -> routesDown(channel, context.graph().schedule()).stream())
                        .distinct()
                        .toList(),
                starts);
        ancestry.inRings().forEach(this::requireSettled);
        for (GroupedKeys<Property> turn : ancestry.fromTheTop()) {
            agenda.backTo(top);
            turn.forEach((property, keys) -> agenda.judge(channelOf(property), keys));
            descend();
        }
    }

    private void descend() {
        for (List<Work> level = context.agenda().take(channels);
                !level.isEmpty();
                level = context.agenda().take(channels)) {
            for (List<Work> works :
                    Batches.by(level, work -> work.channel.type()).values()) {
                context.heap().step(() -> {
                    if (!new ComputedSweep(context).tryOnLevel(works)) {
                        new PropertyStep(context).run(works);
                    }
                });
            }
        }
    }

    /** A ring has no first row to start from. Going round it would make a path longer until its column is full. */
    private void requireSettled(Property property, Set<Key> ring) {
        List<StoredRow> rows = context.access().locker().lock(property.owner(), ring, List.of(property));
        Map<Key, Verdict> verdicts =
                Judge.of(channelOf(property), context.reader()).judge(StoredRow.keys(rows), (route, key) -> true);
        for (StoredRow row : rows) {
            Verdict verdict = verdicts.get(row.key());
            if (verdict != null && !context.reader().same(property, row.value(), verdict.value())) {
                throw new UnsettledCascadeException(
                        "The cascade can never settle: " + property + " is computed from that of a parent, and "
                                + property.owner() + " " + IdFormat.of(List.of(row.key()))
                                + " would be its own ancestor. Do not move a row below itself.");
            }
        }
    }

    private PropertyChannel channelOf(Property property) {
        return context.graph().keeperOf(property).orElseThrow();
    }
}
