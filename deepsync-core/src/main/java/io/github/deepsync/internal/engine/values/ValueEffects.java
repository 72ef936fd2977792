package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.StoredRow;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns verdicts into writes, and announces the values that are news. */
record ValueEffects(CascadeContext context) {

    /**
     * Gives rows of one type the values that were agreed for them, with one write for each row.
     *
     * @param hears the inputs that are to hear of it
     */
    void apply(List<JudgedRows> all, Predicate<ChannelInput> hears) {
        Map<Key, Pending> pending = new LinkedHashMap<>();
        all.forEach(judged -> collect(judged, pending));
        Map<List<Reason>, List<StoredRow>> alike = new LinkedHashMap<>();
        pending.forEach((key, row) -> alike.computeIfAbsent(row.reasons(), unused -> new ArrayList<>())
                .add(new StoredRow(key, true, false, null, row.before())));
        alike.forEach(this::write);
        all.forEach(judged -> announce(judged, hears));
    }

    /** Tells the agenda of rows with a new value, which must not turn back on the two-way routes that it came by. */
    void passOn(Property property, Collection<Key> keys, List<Route> cameBy, Predicate<ChannelInput> hears) {
        context.agenda()
                .changed(
                        property,
                        keys,
                        input -> hears.test(input)
                                && !(input.channel() instanceof ValueChannel
                                        && input.route().turnsBackOn(cameBy)));
    }

    private void collect(JudgedRows judged, Map<Key, Pending> pending) {
        Map<Route, Reason> reasons = new HashMap<>();
        for (StoredRow row : judged.rows()) {
            Verdict verdict = judged.verdicts().get(row.key());
            if (verdict != null
                    && verdict.agreed()
                    && !context.reader().same(judged.channel().property(), row.value(), verdict.value())) {
                Pending write = pending.computeIfAbsent(
                        row.key(), unused -> new Pending(new ArrayList<>(1), new ArrayList<>(1)));
                write.reasons()
                        .add(reasons.computeIfAbsent(verdict.cause().route(), route -> new Reason(judged, route)));
                write.before().add(row.value());
            }
        }
    }

    private void write(List<Reason> reasons, List<StoredRow> rows) {
        List<PropertyChannel> channels = Lists.map(reasons, reason -> reason.judged.channel());
        List<RowValue.PerRow> values = Lists.map(
                reasons,
                reason -> new RowValue.PerRow(
                        key -> Objects.requireNonNull(reason.judged.verdicts().get(key))
                                .value()));
        context.writes()
                .write(
                        RowSet.Keys.ofRows(channels.get(0).type(), rows),
                        Change.Assign.of(channels, values),
                        Lists.map(reasons, reason -> reason.route));
    }

    private void announce(JudgedRows judged, Predicate<ChannelInput> hears) {
        Property property = judged.channel().property();
        GroupedKeys<Route> heldBack = new GroupedKeys<>();
        GroupedKeys<List<Route>> news = new GroupedKeys<>();
        for (StoredRow row : judged.rows()) {
            Verdict verdict = judged.verdicts().get(row.key());
            if (verdict != null && !verdict.agreed()) {
                heldBack.add(verdict.cause().route(), row.key());
            } else if (verdict != null && context.written().isNews(property, row, verdict.value())) {
                news.add(verdict.cause().cameBy(), row.key());
            }
        }
        heldBack.forEach((route, keys) -> context.counts()
                .heldBack(new ChangeCounts.Entry(route, judged.channel().changeKind(), property), new TreeSet<>(keys)));
        news.forEach((cameBy, keys) -> passOn(property, keys, cameBy, hears));
    }

    /** The properties that change in one row, and what each held. */
    private record Pending(List<Reason> reasons, List<@Nullable Object> before) {}

    /** A property changes, over a route. There is one of each, so rows are grouped by its identity. */
    private static final class Reason {
        final JudgedRows judged;
        final Route route;

        Reason(JudgedRows judged, Route route) {
            this.judged = judged;
            this.route = route;
        }
    }
}
