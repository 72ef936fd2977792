package io.github.deepsync.internal.graph;

import java.util.List;

/** The return of a type's rows, over the same edges that delete them. */
public record RestoreChannel(EntityType type, List<Ballot> ballots) implements Channel {

    @Override
    public List<Route> routes() {
        return Ballot.routesOf(ballots);
    }
}
