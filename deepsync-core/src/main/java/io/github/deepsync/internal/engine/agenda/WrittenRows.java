package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.report.DistinctRows;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.WriteResult;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which rows this flush has written, so that each is stamped and counted once, and the application's edits stand. */
public final class WrittenRows {

    private final RowReader reader;
    private final GroupedKeys<EntityType> changed = new GroupedKeys<>();
    private final GroupedKeys<EntityType> unstamped = new GroupedKeys<>();
    private final GroupedKeys<EntityType> removedParts = new GroupedKeys<>();
    private final GroupedKeys<EntityType> roots = new GroupedKeys<>();
    private final GroupedKeys<EntityType> stampedAlready = new GroupedKeys<>();
    private final GroupedKeys<Property> pinned = new GroupedKeys<>();
    private final GroupedKeys<Property> doubted = new GroupedKeys<>();
    /** How many rows were written without their keys being known. */
    private final Map<EntityType, Long> unread = new HashMap<>();

    private final Map<EntityType, Swept> lastSweeps = new HashMap<>();

    private long total;

    public WrittenRows(RowReader reader) {
        this.reader = reader;
    }

    public void absorb(FlushChanges changes) {
        stampedAlready.addAll(changes.stamped);
        pinned.addAll(changes.pinned);
        doubted.addAll(changes.doubted);
    }

    public boolean isPinned(Property property, Key key) {
        return pinned.contains(property, key);
    }

    public boolean hasPins(Property property) {
        return pinned.has(property);
    }

    /** Whether the row's targets must hear of a value, because it differs from the stored one or that may have bypassed them. */
    public boolean isNews(Property property, StoredRow row, @Nullable Object value) {
        return doubted.contains(property, row.key()) || !reader.same(property, row.value(), value);
    }

    public boolean needsStamp(EntityType type, Key key) {
        return (!changed.contains(type, key) || unstamped.contains(type, key)) && !stampedAlready.contains(type, key);
    }

    public boolean hasChanged(EntityType type) {
        return changed.has(type) || unread.containsKey(type);
    }

    /** A row that an operation started from: it is written, but not counted. */
    public void addRoots(EntityType type, Collection<Key> keys) {
        roots.addAll(type, keys);
    }

    public void addStamped(EntityType type, Collection<Key> keys) {
        stampedAlready.addAll(type, keys);
    }

    /** Rows that JPA's cascade removed: they are counted, but not written. */
    public void addRemovedParts(EntityType type, Collection<Key> keys) {
        removedParts.addAll(type, keys);
    }

    /** How many rows would have changed in all, with these. */
    public long totalWith(EntityType type, Collection<Key> keys) {
        long rows = total;
        for (Key key : keys) {
            rows += changed.contains(type, key) || roots.contains(type, key) ? 0 : 1;
        }
        return rows;
    }

    public long total() {
        return total;
    }

    /** Notes that a sweep has just given live rows the same values. */
    public void swept(Swept sweep) {
        lastSweeps.put(sweep.rows().type(), sweep);
    }

    /** Null unless the last write to a type was such a sweep. */
    public @Nullable Swept lastSweepOf(EntityType type) {
        return lastSweeps.get(type);
    }

    public void add(EntityType type, WriteResult written, boolean stamped) {
        lastSweeps.remove(type);
        if (!written.hasAllKeys()) {
            unread.merge(type, written.rows(), Long::sum);
            total += written.rows();
            return;
        }
        for (Key key : written.keys()) {
            if (stamped) {
                unstamped.remove(type, key);
            } else if (!changed.contains(type, key)) {
                unstamped.add(type, key);
            }
            if (!roots.contains(type, key) && changed.add(type, key)) {
                total++;
            }
        }
    }

    public void addTo(DistinctRows rows) {
        removedParts.forEach(rows::addAll);
        unread.forEach(rows::addUnknown);
        changed.forEach(rows::addAll);
    }
}
