package io.github.deepsync.internal.engine.values;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.engine.work.Agenda;
import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Effects;
import io.github.deepsync.internal.engine.work.WrittenRows;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.rows.Assignment;
import io.github.deepsync.internal.rows.Assignments;
import io.github.deepsync.internal.rows.KeyList;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.Recomputed;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.RowWriter;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.StoredRows;
import io.github.deepsync.internal.rows.Sweep;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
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

    /**
     * Gives rows of one type the values that were agreed for them, with one write for each row.
     *
     * @param hears the inputs that are to hear of it
     * @param undrafted whether the database still has the rows as they were
     */
    void apply(List<Judged> all, Predicate<ChannelInput> hears, boolean undrafted) {
        List<Outcome> outcomes = all.stream().map(this::outcomeOf).toList();
        Map<Key, BitSet> changing = new LinkedHashMap<>();
        for (int i = 0; i < outcomes.size(); i++) {
            for (Key key : outcomes.get(i).assignments().keySet()) {
                changing.computeIfAbsent(key, unused -> new BitSet()).set(i);
            }
        }
        if (undrafted) {
            beforeWriting(
                    all.get(0).channel().type(),
                    changing.keySet(),
                    outcomes.stream()
                            .filter(outcome -> !outcome.assignments().isEmpty())
                            .map(outcome -> outcome.channel().property())
                            .toList());
        }
        Map<BitSet, List<Key>> alike = new LinkedHashMap<>();
        changing.forEach((key, which) ->
                alike.computeIfAbsent(which, unused -> new ArrayList<>()).add(key));
        alike.forEach(
                (which, keys) -> write(which.stream().mapToObj(outcomes::get).toList(), keys));
        outcomes.forEach(outcome -> announce(outcome, hears));
    }

    /**
     * Gives a sweep's values to those of its locked rows that are live and hold others.
     *
     * @param cameBy the two-way routes that the change must not turn back on
     */
    void apply(List<Route> cameBy, Sweep.Assign sweep, List<StoredRow> rows) {
        List<Sweep.Value> values = sweep.values();
        List<KeyList> news = values.stream().map(value -> new KeyList()).toList();
        List<StoredRow> changing = new StoredRows();
        for (StoredRow row : rows) {
            boolean changes = false;
            for (int i = 0; i < values.size() && row.live(); i++) {
                if (!reader.same(
                        values.get(i).property(),
                        row.values().get(i),
                        values.get(i).value())) {
                    news.get(i).add(row.key());
                    changes = true;
                }
            }
            if (changes) {
                changing.add(row);
            }
        }
        EntityType type = sweep.route().to();
        List<Key> keys = StoredRow.keys(changing);
        beforeWriting(type, keys, sweep.properties());
        new SideEffects(context, sweep.properties())
                .around(keys, () -> effects.write(type, keys, stamp -> writer.assign(sweep, changing, stamp)));
        for (int i = 0; i < values.size(); i++) {
            counts.swept(sweep, i, news.get(i).size(), news.get(i));
            passOn(values.get(i).property(), news.get(i), cameBy, input -> true);
        }
    }

    private void beforeWriting(EntityType type, Collection<Key> keys, List<Property> properties) {
        effects.beforeWriting(type, keys, rollup -> properties.stream()
                .anyMatch(property -> rollup.reads(rollup.routes().get(0), property)));
    }

    private Outcome outcomeOf(Judged judged) {
        Property property = judged.channel().property();
        Outcome outcome = new Outcome(
                judged.channel(), new LinkedHashMap<>(), new LinkedHashMap<>(), new KeySets<>(), new KeySets<>());
        for (StoredRow row : judged.rows()) {
            Verdict verdict = judged.verdicts().get(row.key());
            if (verdict != null && !verdict.agreed()) {
                outcome.heldBack().add(verdict.cause().route(), row.key());
            } else if (verdict != null) {
                if (!reader.same(property, row.value(), verdict.value())) {
                    Assignment assignment = new Assignment(row.key(), row.value(), verdict.value());
                    outcome.assignments().put(row.key(), assignment);
                    outcome.byRoute()
                            .computeIfAbsent(verdict.cause().route(), unused -> new ArrayList<>())
                            .add(assignment);
                }
                if (written.isNews(property, row, verdict.value())) {
                    outcome.news().add(verdict.cause().cameBy(), row.key());
                }
            }
        }
        return outcome;
    }

    private void write(List<Outcome> outcomes, List<Key> keys) {
        List<Assignments> columns = outcomes.stream()
                .map(outcome -> new Assignments(
                        outcome.channel(),
                        keys.stream().map(outcome.assignments()::get).toList()))
                .toList();
        List<PropertyChannel> channels = outcomes.stream().map(Outcome::channel).toList();
        new SideEffects(
                        context,
                        channels.stream().map(PropertyChannel::property).toList())
                .around(
                        keys,
                        () -> effects.write(
                                channels.get(0).type(),
                                keys,
                                channels.stream().anyMatch(PropertyChannel::raisesVersion),
                                stamp -> writer.assign(columns, stamp)));
    }

    private void announce(Outcome outcome, Predicate<ChannelInput> hears) {
        Property property = outcome.channel().property();
        ChangeKind kind = kindOf(outcome.channel());
        outcome.byRoute()
                .forEach((route, made) -> counts.assigned(new ChangeCounts.Entry(route, kind, property), made));
        outcome.heldBack()
                .forEach((route, kept) ->
                        counts.heldBack(new ChangeCounts.Entry(route, kind, property), new TreeSet<>(kept)));
        outcome.news().forEach((cameBy, sources) -> passOn(property, sources, cameBy, hears));
    }

    private void passOn(Property property, Collection<Key> sources, List<Route> cameBy, Predicate<ChannelInput> hears) {
        agenda.changed(
                property,
                sources,
                input -> hears.test(input)
                        && !(input.channel() instanceof ValueChannel
                                && input.route().turnsBackOn(cameBy)));
    }

    void recompute(PropertyChannel channel, List<Key> sources, Liveness which) {
        Recomputed done = context.access().sweeper().recompute(channel, sources, which);
        if (done.rows() > 0) {
            effects.requireDepth();
            written.addSwept(channel.type(), done.rows(), List.of());
            counts.recomputed(
                    new ChangeCounts.Entry(channel.routes().get(0), kindOf(channel), channel.property()), done);
        }
    }

    private static ChangeKind kindOf(PropertyChannel channel) {
        return channel instanceof RollupChannel ? ChangeKind.ROLLED_UP : ChangeKind.UPDATED;
    }

    /** What the verdicts on one property come to. The news is grouped by the routes that it must not turn back on. */
    private record Outcome(
            PropertyChannel channel,
            Map<Key, Assignment> assignments,
            Map<Route, List<Assignment>> byRoute,
            KeySets<Route> heldBack,
            KeySets<List<Route>> news) {}
}
