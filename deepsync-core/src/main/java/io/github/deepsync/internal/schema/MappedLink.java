package io.github.deepsync.internal.schema;

import io.github.deepsync.internal.graph.Route;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The table that holds the links of a relationship.
 *
 * @param toLeft null if it is one of the left type's own tables, so that each link is a foreign key
 * @param marker the join table's own {@code @SoftDelete} column
 * @param entity null unless the join table is that of an entity with {@code @Deleted}
 */
public record MappedLink(
        String table,
        @Nullable Reference toLeft,
        Reference toRight,
        @Nullable Marker marker,
        @Nullable LinkEntity entity) {

    /**
     * The entity whose rows are the links. A deleted one is no link.
     *
     * @param carriesDeletes whether deletes go over these links. Then one that went with either of its ends still counts, so that the delete and its restore find their way.
     */
    public record LinkEntity(MappedEntity entity, boolean carriesDeletes) {}

    public MappedLink storedIn(LinkEntity linkEntity) {
        return new MappedLink(table, toLeft, toRight, marker, linkEntity);
    }

    /**
     * Columns that refer to the rows of a type.
     *
     * @param columns in the order of the id's columns, or of the natural key's
     * @param naturalKey the columns referred to, or null for the id
     */
    public record Reference(List<String> columns, @Nullable Table naturalKey) {}

    /** The reference to the type that a route starts from; null if that type holds the key itself. */
    public @Nullable Reference toStartOf(Route route) {
        return route.fromLeft() ? toLeft : toRight;
    }
}
