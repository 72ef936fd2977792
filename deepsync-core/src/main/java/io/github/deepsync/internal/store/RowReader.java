package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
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

    /** The links along a route from some of these rows to some of those, each as often as it is stored. */
    List<Link> linksBetween(Route route, Collection<Key> from, Collection<Key> to);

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

    TotalReader totals();

    /** Reports what an expression comes to for each of these rows that exists. Where a row is reported twice, the later value counts. */
    void compute(ComputedChannel channel, Collection<Key> rows, Values results);

    /** The rows that a second route leads to from those, live or not, that hold the first one's foreign key to these. */
    Set<Key> reachThrough(Route first, Collection<Key> from, Route second);

    /**
     * The rows that a change along a relationship of a type with itself would come to, if it went on from each that it changes:
     * the nearest some thousands, some hundreds of levels down.
     *
     * @param gate if not null, a row changes only if this is true of it
     */
    Subtree below(RowSet.ReachedFrom rows, Change change, @Nullable Property gate);

    /** The value that a property holds for an exact number. Fails if the property or its column cannot. */
    Object fit(PropertyChannel channel, BigDecimal number);

    /** A value as a property will hold it once it is stored, in a column that may have less scale. */
    @Nullable
    Object asStored(Property property, @Nullable Object value);

    /** Whether two values of a property are the same, as dirty checking would have it. */
    boolean same(Property property, @Nullable Object a, @Nullable Object b);

    /** Whether the database lets no two rows hold the same foreign key of a relationship, even if one is deleted. */
    boolean isUnique(Relationship relationship);

    /** Whether each row that is inserted into a join table without an error is one more link, between just the rows that it names. */
    boolean linksAsInserted(Relationship relationship);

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
