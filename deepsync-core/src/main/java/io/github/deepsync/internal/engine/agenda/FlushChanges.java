package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.LinkChange;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What the application did in one flush, as far as it can matter to a cascade. */
public final class FlushChanges {

    public final GroupedKeys<EntityType> inserted = new GroupedKeys<>();
    /** The rows that have gained a source. */
    public final GroupedKeys<EntityType> moved = new GroupedKeys<>();

    public final GroupedKeys<EntityType> updated = new GroupedKeys<>();
    public final GroupedKeys<EntityType> linksUnread = new GroupedKeys<>();
    public final GroupedKeys<EntityType> stamped = new GroupedKeys<>();
    public final GroupedKeys<Property> edited = new GroupedKeys<>();
    public final GroupedKeys<Property> pinned = new GroupedKeys<>();
    public final GroupedKeys<Property> doubted = new GroupedKeys<>();
    public final GroupedKeys<EntityType> deleted = new GroupedKeys<>();
    public final GroupedKeys<EntityType> decided = new GroupedKeys<>();
    public final GroupedKeys<EntityType> removedWithOwner = new GroupedKeys<>();
    public final GroupedKeys<EntityType> restored = new GroupedKeys<>();
    public final RollupBaselines baselines = new RollupBaselines();
    public final List<HeldDelete> heldDeletes = new ArrayList<>();
    public final List<LinkChange> links = new ArrayList<>();
    public final Map<Route, List<Link>> severed = new LinkedHashMap<>();

    public void inserted(EntityType type, Key key) {
        inserted.add(type, key);
        stamped.add(type, key);
    }

    public boolean isInserted(EntityType type, Key key) {
        return inserted.contains(type, key);
    }

    /** Something about the row changed, whatever it was. */
    public void updated(EntityType type, Key key) {
        updated.add(type, key);
    }

    /** The row's links may be new and have not been read, so the roll-ups that it feeds now must be judged. */
    public void linksUnread(EntityType type, Key key) {
        linksUnread.add(type, key);
    }

    /** The row has its new version for this flush. */
    public void stamped(EntityType type, Key key) {
        stamped.add(type, key);
    }

    public void edited(Property property, Key key) {
        edited.add(property, key);
    }

    /** The cascade must leave this property of the row alone. */
    public void pinned(Property property, Key key) {
        pinned.add(property, key);
    }

    /** A value that DeepSync keeps may have been written unseen. It is computed anew, and its targets hear of the result in any case. */
    public void doubted(Property kept, Key key) {
        doubted.add(kept, key);
    }

    public void softDeleted(EntityType type, Key key) {
        restored.remove(type, key);
        deleted.add(type, key);
    }

    public void restored(EntityType type, Key key) {
        deleted.remove(type, key);
        restored.add(type, key);
    }

    /** The application itself wrote the row's marker, so the row no longer counts as deleted by a cascade. */
    public void markedDirectly(EntityType type, Key key) {
        decided.add(type, key);
    }

    /** JPA's own cascade removed the row. It counts as deleted by a cascade if an edge leads to it too. */
    public void removedWithOwner(EntityType type, Key key) {
        removedWithOwner.add(type, key);
    }

    public void held(HeldDelete delete) {
        heldDeletes.add(delete);
    }

    public boolean holdsDeletes() {
        return !heldDeletes.isEmpty();
    }

    public void linked(LinkChange change) {
        links.add(change);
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
        return Stream.of(inserted, updated, edited, deleted, decided, restored, doubted, moved)
                        .allMatch(GroupedKeys::isEmpty)
                && heldDeletes.isEmpty()
                && links.isEmpty();
    }
}
