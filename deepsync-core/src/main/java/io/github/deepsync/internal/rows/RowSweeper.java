package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import java.util.List;
import java.util.Set;

/** Writes rows that have not been read, and whose entities are not loaded. */
public interface RowSweeper {

    /**
     * Whether the rows at the far end of a route can be written so: no callback or cache needs to know which they are, and
     * the database compares values of the properties as Java would.
     *
     * @param properties none for a delete or a restore
     */
    boolean canSweep(Route route, List<Property> properties);

    /** The rows of a type that the session holds, which are the caller's to deal with first. */
    Set<Key> loaded(EntityType type);

    /** How many rows a sweep would change, and then for how many each of its values is new. */
    long[] count(Sweep sweep);

    /** Whether it would change more rows than so many. No more are looked at. */
    boolean exceeds(Sweep sweep, int rows);

    /** Returns how many rows it changed. */
    long sweep(Sweep sweep);

    /** The same, but returns which. */
    List<Key> sweepSeen(Sweep sweep);

    /** Whether the rows of a channel with one route can be written so, with values that the database works out. */
    boolean canRecompute(PropertyChannel channel);

    /** Does that for the live rows that the route leads to from one batch of sources. They are locked already. */
    Recomputed recompute(PropertyChannel channel, List<Key> from, Liveness fromWhich);
}
