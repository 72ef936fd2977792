package io.github.deepsync.internal.capture.bulk;

import io.github.deepsync.internal.bridge.BulkQuery;
import io.github.deepsync.internal.capture.state.BulkStatement;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Identifier;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import java.sql.Blob;
import java.sql.Clob;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.query.sqm.tree.update.SqmUpdateStatement;

/** Runs a bulk update on its locked rows, a batch at a time, and reads each batch before and after to learn what changed. */
record BulkUpdate(BulkQuery query, List<WatchedAttributes> types, StatementChanges changes, Schema schema) {
    /** Below the length at which MariaDB turns a list into a subquery. */
    private static final int IDS_PER_STATEMENT = 999;

    /** Within every driver's limit, with room for the statement's own. */
    private static final int MOST_PARAMETERS = 30_000;

    /** Returns how many rows it wrote. A reference that its values are read through may leave some out. */
    int run(List<Key> rows) {
        SqmUpdateStatement<?> update = (SqmUpdateStatement<?>) query.statement();
        List<Assignments> assigned = Lists.map(types, watched -> Assignments.of(update, watched.entity()));
        Identifier id = types.get(0).entity().id();
        boolean atOnce =
                rows.size() > 1 && query.mayReadOwnWrites(assigned.get(0).paths());
        int most = MOST_PARAMETERS / id.columns().size();
        if (atOnce && rows.size() > most) {
            throw BulkCascade.refusal(
                    update,
                    "reads other rows that it may write, and matches more than " + most,
                    "Narrow its condition");
        }
        int[] written = {0};
        for (List<Key> batch :
                Batches.of(rows, atOnce ? most : changes.trigger().settings().batchSize())) {
            changes.access().heap().step(() -> {
                List<Runnable> comparisons =
                        Lists.indexed(types, (watched, i) -> watch(watched, assigned.get(i), batch));
                for (List<Key> some : Batches.of(batch, atOnce ? most : IDS_PER_STATEMENT)) {
                    written[0] += query.updateOnly(Lists.map(some, key -> id.idOf(key, query.session())));
                }
                changes.state().heldRows().forget();
                comparisons.forEach(Runnable::run);
            });
        }
        return written[0];
    }

    /** Reads those of some rows that are of one type. Returns what reads them again, and records the difference. */
    private Runnable watch(WatchedAttributes watched, Assignments assigned, List<Key> batch) {
        EntityType type = watched.type();
        RowReader reader = changes.access().reader();
        List<Property> values = Stream.concat(
                        assigned.properties().stream().filter(this::isComparable), watched.indirectSources().stream())
                .distinct()
                .toList();
        List<StoredRow> before = reader.read(type, batch, values);
        List<Key> keys = StoredRow.keys(before);
        changes.readShares(watched, keys);
        Map<Route, List<Link>> links = new LinkedHashMap<>();
        routesOf(assigned).forEach(route -> links.put(route, reader.links(route, keys, Liveness.ANY)));
        Map<Relationship, List<Link>> storedLinks = new LinkedHashMap<>();
        watched.storedLinks()
                .forEach(stored -> storedLinks.put(stored, reader.linksStoredIn(stored, type, keys, Liveness.LIVE)));
        return () -> {
            Set<Key> changed = compare(type, assigned, values, before);
            links.forEach((route, former) -> {
                Collection<Key> moved =
                        changes.relinked(watched, route, former, reader.links(route, keys, Liveness.ANY));
                changed.addAll(moved);
                // A condition or an expression may read the reference itself.
                referencesAlong(route, assigned).forEach(reference -> changes.edited(reference, moved));
            });
            storedLinks.forEach((stored, former) -> changes.storedLinksChanged(
                    LinkChange.between(stored, former, reader.linksStoredIn(stored, type, keys, Liveness.LIVE))));
            List<Property> shown =
                    Lists.filter(assigned.properties(), property -> isComparable(property) || isReference(property));
            // What cannot be read, such as a Blob, counts as changed.
            boolean allRead = shown.size() == assigned.attributes().size()
                    && Lists.all(
                            assigned.paths(),
                            path -> Lists.any(shown, property -> BulkStatement.overlap(path, property.path())));
            changes.updated(watched, allRead ? changed : keys, assigned.raisesVersion() ? keys : List.of());
            // A stale entity would write its former values back. One with an older version fails instead, as it does
            // without DeepSync.
            changes.access().writer().showStored(type, keys, Lists.filter(shown, property -> !schema.of(property)
                    .equals(watched.entity().version())));
        };
    }

    /** Returns the rows in which some value has changed. */
    private Set<Key> compare(EntityType type, Assignments assigned, List<Property> values, List<StoredRow> before) {
        RowReader reader = changes.access().reader();
        Map<Key, StoredRow> former = new HashMap<>();
        before.forEach(row -> former.put(row.key(), row));
        GroupedKeys<Property> edited = new GroupedKeys<>();
        for (StoredRow now : reader.read(type, StoredRow.keys(before), values)) {
            StoredRow then = Objects.requireNonNull(former.get(now.key()));
            for (int i = 0; i < values.size(); i++) {
                if (!reader.same(
                        values.get(i), then.values().get(i), now.values().get(i))) {
                    edited.add(values.get(i), now.key());
                    if (schema.of(values.get(i)).equals(assigned.entity().markerAttribute())) {
                        changes.marked(type, then, now);
                    }
                }
            }
        }
        Set<Key> changed = new KeySet();
        edited.forEach((property, keys) -> {
            changes.edited(property, keys);
            changed.addAll(keys);
        });
        return changed;
    }

    /** The routes along the references that it sets, through an association or a column of the key. */
    private Set<Route> routesOf(Assignments assigned) {
        Set<Route> routes = new LinkedHashSet<>();
        for (Association association : schema.associationsFrom(assigned.entity().type())) {
            if (assigned.attributes().contains(association.attribute())) {
                routes.add(association.route());
            }
        }
        assigned.properties()
                .forEach(property -> routes.addAll(changes.graph().storage().keysIn(property)));
        return routes;
    }

    private List<Property> referencesAlong(Route route, Assignments assigned) {
        return schema.associationsFrom(route.from()).stream()
                .filter(association -> association.route().equals(route)
                        && assigned.attributes().contains(association.attribute()))
                .map(association ->
                        new Property(route.from(), association.attribute().path()))
                .toList();
    }

    private boolean isComparable(Property property) {
        Column column = schema.of(property).column();
        return column != null
                && schema.of(property.owner()).storage().indexOf(column.table()) >= 0
                && !Blob.class.isAssignableFrom(column.javaType())
                && !Clob.class.isAssignableFrom(column.javaType());
    }

    private boolean isReference(Property property) {
        return Lists.any(
                schema.associationsFrom(property.owner()),
                association -> association.attribute().path().equals(property.path()));
    }
}
