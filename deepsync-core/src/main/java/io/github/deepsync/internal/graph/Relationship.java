package io.github.deepsync.internal.graph;

import org.jspecify.annotations.Nullable;

/**
 * The foreign key or join table that links the rows of two types. Both ends of a bidirectional association share one.
 *
 * @param left the type that holds the foreign key, if there is one
 * @param columns names the physical link, which the relationships of a polymorphic association have in common
 */
public record Relationship(EntityType left, EntityType right, Kind kind, String columns) {

    /** Where the link is stored. */
    public enum Kind {
        OPTIONAL_KEY,
        REQUIRED_KEY,
        JOIN_TABLE
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof Relationship that
                        && columns.equals(that.columns)
                        && left.equals(that.left)
                        && right.equals(that.right)
                        && kind == that.kind);
    }

    @Override
    public int hashCode() {
        return columns.hashCode();
    }

    public boolean isJoinTable() {
        return kind == Kind.JOIN_TABLE;
    }

    public Route leftToRight() {
        return new Route(this, true);
    }
}
