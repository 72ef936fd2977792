package io.github.deepsync.internal.graph;

import java.util.List;

/** The deletion of a type's rows, over the edges that cascade deletes. */
public record DeleteChannel(EntityType type, List<Ballot> ballots) implements Channel {

    @Override
    public List<Route> routes() {
        return Ballot.routesOf(ballots);
    }

    /** Whether a row that loses its last voter is removed physically. */
    public boolean destroys() {
        return !type.isSoftDeletable()
                || ballots.stream().flatMap(ballot -> ballot.edges().stream()).allMatch(edge -> edge.deletes()
                        .isPhysical());
    }
}
