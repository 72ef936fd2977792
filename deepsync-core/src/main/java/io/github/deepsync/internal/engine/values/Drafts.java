package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.SideEffects;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.StoredRow;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The drafts of one property while a cycle is being settled. */
final class Drafts {

    /** A row's entries in the maps below, its verdict, and the set of its prompters. */
    private static final int BYTES_PER_DRAFT = 250;

    private final PropertyChannel channel;
    private final CascadeContext context;

    /** Each row as it was before the cycle began. */
    private final Map<Key, StoredRow> originals = new LinkedHashMap<>();

    private final Map<Key, Verdict> verdicts = new HashMap<>();
    private final Map<Key, @Nullable Object> storedDrafts = new HashMap<>();
    private final GroupedKeys<Route> promptedForGood = new GroupedKeys<>();
    private final Map<Route, GroupedKeys<Key>> prompters = new HashMap<>();
    private Set<Key> revised = new LinkedHashSet<>();
    private Set<Key> lastRevised = Set.of();

    Drafts(PropertyChannel channel, CascadeContext context) {
        this.channel = channel;
        this.context = context;
    }

    /** Takes note of the targets of a round, and returns those that may be judged. */
    List<Key> open(Targets targets) {
        List<Route> routes = channel.routes();
        List<Key> open = new ArrayList<>();
        for (StoredRow row : targets.rows()) {
            if (row.live() && !context.written().isPinned(channel.property(), row.key())) {
                open.add(row.key());
                if (originals.putIfAbsent(row.key(), row) == null) {
                    context.heap().hold(BYTES_PER_DRAFT + row.bytes());
                }
                routes.stream()
                        .filter(route -> targets.reachedBy(route, row.key()))
                        .forEach(route -> promptedForGood.add(route, row.key()));
            }
        }
        return open;
    }

    void notePrompter(Route route, Link link) {
        prompters.computeIfAbsent(route, unused -> new GroupedKeys<>()).add(link.to(), link.from());
    }

    boolean isPromptedForGood(Route route, Key key) {
        return promptedForGood.contains(route, key);
    }

    /** The sources inside the cycle that have had a draft. */
    Set<Key> prompters(Route route, Key key) {
        GroupedKeys<Key> byTarget = prompters.get(route);
        return byTarget == null ? Set.of() : byTarget.get(key);
    }

    /** The row's draft, if it differs from what the row held before this flush's cascade. */
    @Nullable
    Verdict change(Key key) {
        Verdict verdict = verdicts.get(key);
        return verdict != null
                        && verdict.agreed()
                        && context.written().isNews(channel.property(), original(key), verdict.value())
                ? verdict
                : null;
    }

    /** Replaces the row's verdict. Returns whether that may matter to its targets. */
    boolean revise(Key key, @Nullable Verdict verdict) {
        Object before = value(key);
        Verdict changeBefore = change(key);
        verdicts.compute(key, (unused, former) -> verdict);
        Verdict changeAfter = change(key);
        boolean differs = !same(before, value(key));
        if (differs) {
            revised.add(key);
        }
        return differs || !Objects.equals(cameBy(changeBefore), cameBy(changeAfter));
    }

    /**
     * Ends a round. A cycle that settles in one never gets here with a draft.
     *
     * @param shown whether the next round reads the drafts from the database
     */
    void nextRound(boolean shown) {
        if (!revised.isEmpty()) {
            if (shown) {
                store(revised);
            }
            lastRevised = revised;
            revised = new LinkedHashSet<>();
        }
    }

    /** Removes from the database the drafts that do not stand. */
    void takeBack() {
        store(Lists.filter(
                storedDrafts.keySet(), key -> same(value(key), original(key).value())));
        if (new SideEffects(context, List.of(channel.property())).arePossible()) {
            // They are found by comparing with the rows as they were.
            Map<Key, @Nullable Object> former = new HashMap<>();
            storedDrafts.keySet().forEach(key -> former.put(key, original(key).value()));
            context.access().writer().draft(channel.property(), former);
        }
    }

    boolean wereStored() {
        return !storedDrafts.isEmpty();
    }

    EntityType type() {
        return channel.type();
    }

    /** The rows that were judged. */
    Set<Key> keys() {
        return originals.keySet();
    }

    JudgedRows judged(List<Key> keys) {
        return new JudgedRows(
                channel,
                keys.stream().map(originals::get).filter(Objects::nonNull).toList(),
                verdicts);
    }

    int size() {
        return originals.size();
    }

    /** The rows that changed last, or nothing if none did. */
    String describeRestless() {
        Set<Key> keys = revised.isEmpty() ? lastRevised : revised;
        return keys.isEmpty() ? "" : "the values of " + channel.property() + " " + IdFormat.of(keys);
    }

    private void store(Collection<Key> keys) {
        Map<Key, @Nullable Object> drafts = new HashMap<>();
        for (Key key : keys) {
            Object stored = storedDrafts.getOrDefault(key, original(key).value());
            if (!same(stored, value(key))) {
                drafts.put(key, value(key));
                storedDrafts.put(key, value(key));
            }
        }
        context.access().writer().draft(channel.property(), drafts);
    }

    /** What a judged row holds for now. */
    @Nullable
    Object value(Key key) {
        Verdict verdict = verdicts.get(key);
        return verdict != null && verdict.agreed()
                ? verdict.value()
                : original(key).value();
    }

    private static @Nullable List<Route> cameBy(@Nullable Verdict change) {
        return change == null ? null : change.cause().cameBy();
    }

    private StoredRow original(Key key) {
        return Objects.requireNonNull(originals.get(key));
    }

    private boolean same(@Nullable Object a, @Nullable Object b) {
        return context.reader().same(channel.property(), a, b);
    }
}
