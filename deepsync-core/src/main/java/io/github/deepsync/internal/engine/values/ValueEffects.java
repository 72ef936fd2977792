package io.github.deepsync.internal.engine.values;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.engine.work.Agenda;
import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Effects;
import io.github.deepsync.internal.engine.work.WrittenRows;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.rows.Assignment;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.Recomputed;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.RowWriter;
import io.github.deepsync.internal.rows.StoredRow;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Carries out verdicts. */
final class ValueEffects {
    private final Context context;
    private final RowReader reader;
    private final RowWriter writer;
    private final Agenda agenda;
    private final WrittenRows written;
    private final ChangeCounts counts;
    private final Effects effects;

    ValueEffects(Context context) {
        this.context = context;
        this.reader = context.reader();
        this.writer = context.access().writer();
        this.agenda = context.agenda();
        this.written = context.written();
        this.counts = context.counts();
        this.effects = context.effects();
    }

    /** Gives rows the values that were agreed for them. Only the inputs that pass the test hear of it. */
    void applyVerdicts(
            PropertyChannel channel, List<StoredRow> rows, Map<Key, Verdict> verdicts, Predicate<ChannelInput> hears) {
        Property property = channel.property();
        ChangeKind kind = kindOf(channel);
        List<Assignment> assignments = new ArrayList<>();
        Map<Route, List<Assignment>> byRoute = new LinkedHashMap<>();
        KeySets<Route> heldBack = new KeySets<>();
        KeySets<List<Route>> news = new KeySets<>();
        for (StoredRow row : rows) {
            Verdict verdict = verdicts.get(row.key());
            if (verdict != null && !verdict.agreed()) {
                heldBack.add(verdict.cause().route(), row.key());
            } else if (verdict != null) {
                if (!reader.same(property, row.value(), verdict.value())) {
                    Assignment assignment = new Assignment(row.key(), row.value(), verdict.value());
                    assignments.add(assignment);
                    byRoute.computeIfAbsent(verdict.cause().route(), unused -> new ArrayList<>())
                            .add(assignment);
                }
                if (written.isNews(property, row, verdict.value())) {
                    news.add(verdict.cause().cameBy(), row.key());
                }
            }
        }
        List<Key> keys = assignments.stream().map(Assignment::key).toList();
        new SideEffects(context, property)
                .around(
                        keys,
                        () -> effects.write(
                                channel.type(),
                                keys,
                                channel.raisesVersion(),
                                stamp -> writer.assign(channel, assignments, stamp)));
        byRoute.forEach((route, made) -> counts.assigned(new ChangeCounts.Entry(route, kind, property), made));
        heldBack.forEach(
                (route, kept) -> counts.heldBack(new ChangeCounts.Entry(route, kind, property), new TreeSet<>(kept)));
        news.forEach((cameBy, sources) -> agenda.changed(
                property,
                sources,
                input -> hears.test(input)
                        && !(input.channel() instanceof ValueChannel
                                && input.route().turnsBackOn(cameBy))));
    }

    void recompute(PropertyChannel channel, List<Key> sources, Liveness which) {
        Recomputed done = writer.recompute(channel, sources, which);
        if (done.rows() > 0) {
            effects.requireDepth();
            written.addSwept(channel.type(), done.rows());
            counts.recomputed(
                    new ChangeCounts.Entry(channel.routes().get(0), kindOf(channel), channel.property()), done);
        }
    }

    private static ChangeKind kindOf(PropertyChannel channel) {
        return channel instanceof RollupChannel ? ChangeKind.ROLLED_UP : ChangeKind.UPDATED;
    }
}
