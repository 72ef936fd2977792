package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.writes.OwnerLinks.Hidden;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.stream.IntStream;

/** Keeps deleted rows in a collection whose elements hold the key of their owner, while Hibernate writes it. */
public record HiddenForeignKeys(OwnerLinks links) {

    /**
     * For a collection that writes the keys. Returns how to put the links back: in their old positions where those are free, and
     * else at the end.
     *
     * @param known the rows that the collection was loaded with, whose links are Hibernate's to write
     * @param kept those of them whose links are to be put back all the same
     */
    public Runnable setAside(Set<Key> known, Set<Key> kept) {
        List<Hidden> saved = links.toDeleted().stream()
                .filter(each -> !known.contains(each.target()) || kept.contains(each.target()))
                .toList();
        List<Key> targets = saved.stream().map(Hidden::target).toList();
        if (links.index() != null) {
            unlink(targets.stream().filter(key -> !known.contains(key)).toList());
        }
        return () -> {
            if (!saved.isEmpty()) {
                unlink(targets);
                putBack(saved);
            }
        };
    }

    /** For a list that writes only positions. Moves to its end each deleted row whose position Hibernate has given to another. */
    public void renumber() {
        List<Hidden> deleted = links.toDeleted();
        if (deleted.isEmpty()) {
            return;
        }
        NavigableMap<Long, Integer> rowsAt = links.positions();
        for (Hidden each : deleted) {
            if (rowsAt.merge(each.position(), -1, Integer::sum) > 0) {
                long end = rowsAt.lastKey() + 1;
                rowsAt.put(end, 1);
                links.move(each.target(), each.position(), end);
            }
        }
    }

    /** A required key cannot be cleared, and Hibernate does not try to. */
    private void unlink(List<Key> targets) {
        if (links.route().relationship().kind() != Relationship.Kind.REQUIRED_KEY) {
            Sql nulls = Sql.of(String.join(" = null, ", links.link().toRight().columns()) + " = null");
            links.to(targets)
                    .forEach(condition ->
                            links.update(nulls, links.ofOwner().then(" and ").then(condition)));
        }
    }

    private void putBack(List<Hidden> saved) {
        NavigableMap<Long, Integer> taken = links.positions();
        List<String> columns = links.link().toRight().columns();
        for (Hidden each : saved) {
            List<Sql> assignments = new ArrayList<>();
            IntStream.range(0, columns.size())
                    .forEach(i -> assignments.add(Sql.of(columns.get(i) + " = ")
                            .then(each.foreignKey().get(i))));
            if (links.index() != null) {
                long position = taken.containsKey(each.position()) ? taken.lastKey() + 1 : each.position();
                taken.put(position, 1);
                assignments.add(Sql.of(links.index() + " = " + position));
            }
            // Another owner may have taken the row in this very flush.
            links.update(
                    Sql.join(", ", assignments),
                    Sql.of(columns.get(0) + " is null and ")
                            .then(links.to(List.of(each.target())).get(0)));
        }
    }
}
