package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.LinkChange;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What the application did in one flush, as far as it can matter to a cascade. */
public final class FlushChanges {

    public final GroupedKeys<EntityType> inserted = new GroupedKeys<>();
    /** The rows that the inserted ones refer to, by the route from those rows. */
    public final GroupedKeys<Route> sourcesOfInserted = new GroupedKeys<>();

    /** The routes along which some inserted row may have another source than those. */
    public final Set<Route> unknownSources = new HashSet<>();

    /** The rows that have gained a source. */
    public final GroupedKeys<EntityType> moved = new GroupedKeys<>();

    /** Rows about which anything at all has changed. */
    public final GroupedKeys<EntityType> updated = new GroupedKeys<>();

    /** Rows whose links may be new and have not been read, so that the roll-ups which they feed now must be judged. */
    public final GroupedKeys<EntityType> linksUnread = new GroupedKeys<>();

    /** Rows that have their new version for this flush. */
    public final GroupedKeys<EntityType> stamped = new GroupedKeys<>();

    public final GroupedKeys<Property> edited = new GroupedKeys<>();

    /** Properties that the cascade must leave alone. */
    public final GroupedKeys<Property> pinned = new GroupedKeys<>();

    /** Kept values that may have been written unseen. They are computed anew, and their targets hear of the result in any case. */
    public final GroupedKeys<Property> doubted = new GroupedKeys<>();

    public final GroupedKeys<EntityType> deleted = new GroupedKeys<>();

    /** Rows that Hibernate has removed physically, so that nothing is left to read of them. */
    public final GroupedKeys<EntityType> destroyed = new GroupedKeys<>();

    /** Rows whose marker the application wrote itself, so that they no longer count as deleted by a cascade. */
    public final GroupedKeys<EntityType> markedDirectly = new GroupedKeys<>();

    /** Rows that JPA's own cascade removed. They count as deleted by a cascade if an edge leads to them too. */
    public final GroupedKeys<EntityType> removedWithOwner = new GroupedKeys<>();

    public final GroupedKeys<EntityType> restored = new GroupedKeys<>();
    public final RollupBaselines baselines = new RollupBaselines();
    public final List<HeldDelete> heldDeletes = new ArrayList<>();
    public final List<LinkChange> links = new ArrayList<>();
    public final Map<Route, List<Link>> severed = new LinkedHashMap<>();

    public void inserted(EntityType type, Key key) {
        destroyed.remove(type, key);
        inserted.add(type, key);
        stamped.add(type, key);
    }

    public boolean isInserted(EntityType type, Key key) {
        return inserted.contains(type, key);
    }

    public void softDeleted(EntityType type, Key key) {
        restored.remove(type, key);
        deleted.add(type, key);
    }

    public void restored(EntityType type, Key key) {
        deleted.remove(type, key);
        restored.add(type, key);
    }

    /** Hibernate dropped this link because it removed the source. The delete must still reach the target. */
    public void severed(Route route, Link link) {
        severed.computeIfAbsent(route, unused -> new ArrayList<>()).add(link);
    }

    /** The types whose rows were inserted, updated or deleted. */
    public Stream<EntityType> types() {
        return Stream.concat(
                Stream.of(inserted, updated, deleted, restored).flatMap(rows -> rows.groups().stream()),
                edited.groups().stream().map(Property::owner));
    }

    /** Whether nothing here can start a cascade. */
    public boolean isEmpty() {
        return Lists.all(
                        List.of(inserted, updated, edited, deleted, markedDirectly, restored, doubted, moved),
                        GroupedKeys::isEmpty)
                && heldDeletes.isEmpty()
                && links.isEmpty();
    }
}
