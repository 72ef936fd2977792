package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.RowReader;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What has become of the sources of a batch of rows. */
public final class SourceFates {

    /** What a source counts as. */
    public enum Fate {
        LIVE,
        DELETED,
        DESTROYED,
        PURGED
    }

    /** What the cascade has decided about sources, but not yet written. */
    public interface Pending {

        Pending NONE = type -> null;

        /** The fate of some rows of a type, null for the others; or null if there is none to tell of. */
        @Nullable
        Function<Key, @Nullable Fate> of(EntityType type);
    }

    private final Map<Fate, GroupedKeys<Route>> found = new EnumMap<>(Fate.class);

    public SourceFates(RowReader reader, List<Route> routes, Collection<Key> targets, Pending pending) {
        for (Route route : routes) {
            Function<Key, @Nullable Fate> decided = pending.of(route.from());
            reader.sources(route, targets, decided != null, (target, source, live) -> {
                Fate fate = decided == null || source == null ? null : decided.apply(source);
                Fate stored = live ? Fate.LIVE : Fate.DELETED;
                found.computeIfAbsent(fate == null ? stored : fate, unused -> new GroupedKeys<>())
                        .add(route, target);
            });
        }
    }

    public boolean has(Fate fate, Edge edge, Key target) {
        GroupedKeys<Route> targets = found.get(fate);
        return targets != null && targets.contains(edge.route(), target);
    }

    public boolean has(Fate fate, Ballot ballot, Key target) {
        return ballot.edges().stream().anyMatch(edge -> has(fate, edge, target));
    }

    public boolean hasUnderAlways(Fate fate, Ballot ballot, Key target) {
        return ballot.edges().stream().anyMatch(edge -> edge.deletes().overridesVote() && has(fate, edge, target));
    }

    /** Whether a row has voters, and all of them are deleted. */
    public boolean hasOnlyDeleted(Ballot ballot, Key target) {
        return has(Fate.DELETED, ballot, target) && !has(Fate.LIVE, ballot, target);
    }
}
