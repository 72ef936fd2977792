package io.github.deepsync.internal.store;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads rows and links. Soft-deleted rows are visible, and no filter but the tenant's applies. */
public interface RowReader {

    /** The rows that exist among these keys. */
    List<StoredRow> read(EntityType type, Collection<Key> keys, List<Property> properties);

    default List<StoredRow> read(Property property, Collection<Key> keys) {
        return read(property.owner(), keys, List.of(property));
    }

    default List<StoredRow> read(EntityType type, Collection<Key> keys) {
        return read(type, keys, List.of());
    }

    /** The rows, live or not, that a route leads to from some of these. */
    Set<Key> reach(Route route, Collection<Key> from, Liveness fromWhich);

    /** The links that these rows have along a route. */
    List<Link> links(Route route, Collection<Key> from, Liveness toWhich);

    /** The links, from left to right, that are these rows of a type whose table is also a join table. */
    List<Link> linksStoredIn(Relationship relationship, EntityType type, Collection<Key> keys, Liveness which);

    /**
     * Reports the values that the live sources of each target hold, or as many of them as decide the vote.
     *
     * @param changed sources that are worth asking first
     */
    void votes(ValueChannel channel, Route route, Collection<Key> targets, Collection<Key> changed, Values votes);

    /** Reports whether each target has live and deleted sources: once for each source by key, or else in sum. */
    void sources(Route route, Collection<Key> targets, boolean byKey, Sources sources);

    /** The aggregates of roll-ups with one route, over the live sources of each target that has some. */
    Map<Key, List<Subtotal>> subtotals(List<RollupChannel> rollups, Route route, Collection<Key> targets);

    /** The subtotal of a roll-up over the live sources along all its routes, for each target that has some. */
    Map<Key, Subtotal> subtotalsAcrossTypes(RollupChannel rollup, Collection<Key> targets);

    /**
     * What these sources alone give to the roll-ups of each parent. They hold the route's foreign key.
     *
     * @param recountLimit the most children that a target can have and still be recounted at every change
     */
    Map<Key, RollupShare> shares(List<RollupChannel> rollups, Route route, Collection<Key> sources, int recountLimit);

    /** The rows that a second route leads to from those, live or not, that hold the first one's foreign key to these. */
    Set<Key> reachThrough(Route first, Collection<Key> from, Route second);

    /**
     * The rows that a change along a relationship of a type with itself would come to, if it went on from each that it changes:
     * the nearest some thousands, some hundreds of levels down.
     *
     * @param gate if not null, a row changes only if this is true of it
     */
    Subtree below(RowSet.ReachedFrom rows, Change change, @Nullable Property gate);

    /** The value that a roll-up's property holds for an exact number. Fails if the property or its column cannot. */
    Object fit(RollupChannel rollup, BigDecimal number);

    /** A value as a property will hold it once it is stored, in a column that may have less scale. */
    @Nullable
    Object asStored(Property property, @Nullable Object value);

    /** Whether two values of a property are the same, as dirty checking would have it. */
    boolean same(Property property, @Nullable Object a, @Nullable Object b);

    /** Whether the database lets no two rows hold the same foreign key of a relationship, even if one is deleted. */
    boolean isUnique(Relationship relationship);

    /** Whether a plain query may miss rows that other transactions have committed, and DeepSync's own queries see. */
    boolean isAheadOfPlainReads();

    /** The id that the application knows a row by. */
    Object idOf(EntityType type, Key key);

    /** Takes one value for a row. */
    interface Values {
        void accept(Key target, @Nullable Object value);
    }

    /** Takes one source of a row, or all its live or all its deleted ones if {@code source} is null. */
    interface Sources {
        void accept(Key target, @Nullable Key source, boolean live);
    }
}
