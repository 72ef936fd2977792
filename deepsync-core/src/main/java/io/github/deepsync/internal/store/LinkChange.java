package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The links of one relationship that came and went, each from left to right. */
public record LinkChange(Relationship relationship, Collection<Link> added, Collection<Link> removed) {
    public static LinkChange between(Relationship relationship, Collection<Link> before, Collection<Link> after) {
        return new LinkChange(relationship, without(after, before), without(before, after));
    }

    /** For each link, the row at the far end of a route over the relationship. */
    public List<Key> endsOf(Route route) {
        List<Key> ends = new ArrayList<>(added.size() + removed.size());
        for (Collection<Link> links : List.of(added, removed)) {
            links.forEach(link -> ends.add(route.fromLeft() ? link.to() : link.from()));
        }
        return ends;
    }

    private static List<Link> without(Collection<Link> links, Collection<Link> others) {
        Set<Link> excluded = new HashSet<>(others);
        return links.stream().filter(link -> !excluded.contains(link)).toList();
    }
}
