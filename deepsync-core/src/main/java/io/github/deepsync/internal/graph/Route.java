package io.github.deepsync.internal.graph;

import java.util.Collection;

/** A relationship, followed in one direction. */
public record Route(Relationship relationship, boolean fromLeft) {

    /** Stands in for a route where a row follows from nothing but itself. No query can follow it. */
    public static Route within(EntityType type) {
        return new Relationship(type, type, Relationship.Kind.REQUIRED_KEY, "").leftToRight();
    }

    public EntityType from() {
        return fromLeft ? relationship.left() : relationship.right();
    }

    public EntityType to() {
        return fromLeft ? relationship.right() : relationship.left();
    }

    public Route reverse() {
        return new Route(relationship, !fromLeft);
    }

    /** Whether the rows at the far end hold the foreign key, so that each is reached from one row at most. */
    public boolean endsAtKeyHolder() {
        return !fromLeft && !relationship.isJoinTable();
    }

    /** Whether both follow the same association the same way, perhaps between other subclasses. */
    public boolean isAlong(Route other) {
        return fromLeft == other.fromLeft && relationship.columns().equals(other.relationship.columns());
    }

    /** Whether this goes back along the association that one of the others came by. */
    public boolean turnsBackOn(Collection<Route> others) {
        return others.stream().anyMatch(reverse()::isAlong);
    }

    @Override
    public String toString() {
        return equals(within(to())) ? to().name() : from() + " -> " + to();
    }
}
