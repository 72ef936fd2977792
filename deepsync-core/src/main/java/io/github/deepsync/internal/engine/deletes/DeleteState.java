package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.DeleteRestrictedException;
import io.github.deepsync.internal.engine.agenda.HeldDelete;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.TypedKey;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a cascade has deleted so far. Those to be removed physically are only <em>doomed</em> at first: they
 * and their links stay in the database until every delete is decided.
 */
final class DeleteState {

    final GroupedKeys<EntityType> doomed = new GroupedKeys<>();

    /** The doomed rows that take even their soft-deleted targets with them. */
    final GroupedKeys<EntityType> purged = new GroupedKeys<>();

    /** The doomed rows whose parts, by JPA's cascade, are yet to be looked for. */
    final GroupedKeys<EntityType> owners = new GroupedKeys<>();

    /** The doomed rows whose dependents, by {@code @OnDelete}, are yet to be looked for. */
    final GroupedKeys<EntityType> referred = new GroupedKeys<>();

    /** Rows that were inserted, moved or restored, and must not be left live under a deleted source. */
    final GroupedKeys<EntityType> placed = new GroupedKeys<>();

    /** The restored rows among {@link #placed}, whose sources no flush has locked. */
    final GroupedKeys<EntityType> restoredDirectly = new GroupedKeys<>();

    /** Unless null, no soft-deletable row may be taken that was not deleted before this time. */
    @Nullable
    Instant sparedSince;

    /** Deleted sources that must be left with no live target. */
    final GroupedKeys<Route> restricted = new GroupedKeys<>();

    /** Rows that JPA's own cascade removed, and that no edge has reached yet. */
    final GroupedKeys<EntityType> removedWithOwner = new GroupedKeys<>();

    final Map<Route, List<Link>> severed = new HashMap<>();
    final List<HeldDelete> held = new ArrayList<>();

    /** The doomed rows that Hibernate's own held statements will remove. */
    final GroupedKeys<EntityType> heldRows = new GroupedKeys<>();

    /** The rows that a bulk delete removes, by the join tables that only others map. Their links go no more than in a {@code remove}. */
    final GroupedKeys<Route> linkedByOthers = new GroupedKeys<>();

    /** The time for rows whose root has no time of its own. Databases store no more than microseconds. */
    final Instant now = Instant.now().truncatedTo(ChronoUnit.MICROS);

    /** The time of the first delete. As a rule all the others have it too. */
    private @Nullable Instant usualTime;

    private final Map<TypedKey, Instant> otherTimes = new HashMap<>();

    void noteTime(EntityType type, Key key, Instant time) {
        if (usualTime == null) {
            usualTime = time;
        } else if (!usualTime.equals(time)) {
            otherTimes.put(new TypedKey(type, key), time);
        } else if (!otherTimes.isEmpty()) {
            otherTimes.remove(new TypedKey(type, key));
        }
    }

    /** The time of all deletes so far, if they have the same. */
    Optional<Instant> onlyTime() {
        return otherTimes.isEmpty() ? Optional.of(Objects.requireNonNullElse(usualTime, now)) : Optional.empty();
    }

    /** For each target of some work, the latest time among the deleted sources that lead to it. */
    RowValue timesFor(Work work, RowReader reader) {
        Optional<Instant> only = onlyTime();
        if (only.isPresent()) {
            return new RowValue.Same(only.get());
        }
        Map<Key, Instant> latest = new HashMap<>();
        for (Route route : work.channel.routes()) {

            Stream.concat(
                            reader.links(route, work.deletedOrRestored.get(route), Liveness.ANY).stream(),
                            severedAlong(route).stream())
                    .forEach(link -> latest.merge(
                            link.to(),
                            otherTimes.getOrDefault(
                                    new TypedKey(route.from(), link.from()),
                                    Objects.requireNonNullElse(usualTime, now)),
                            BinaryOperator.maxBy(Instant::compareTo)));
        }
        return new RowValue.PerRow(key -> latest.getOrDefault(key, now));
    }

    /** Has rows checked against their deleted sources, which no flush has locked. */
    void guardRestored(EntityType type, Collection<Key> keys) {
        placed.addAll(type, keys);
        restoredDirectly.addAll(type, keys);
    }

    RowValue atNow() {
        return new RowValue.Same(now);
    }

    List<Link> severedAlong(Route route) {
        return severed.getOrDefault(route, List.of());
    }

    boolean awaitsRemoval() {
        return !doomed.isEmpty() || !held.isEmpty();
    }

    /** To be called before a row is taken along. */
    void requireNotSpared(EntityType type, StoredRow row) {
        if (sparedSince != null
                && type.isSoftDeletable()
                && (row.live() || (row.deletedAt() != null && !row.deletedAt().isBefore(sparedSince)))) {
            throw new DeleteRestrictedException("it would take " + type + " " + IdFormat.of(List.of(row.key()))
                    + ", which " + (row.live() ? "is live" : "was deleted later"));
        }
    }
}
