package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.TableAccessException;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.sql.Access;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.reads.SqlReader;
import io.github.deepsync.internal.sql.writes.OwnerLinks.Hidden;
import io.github.deepsync.internal.store.Liveness;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;

/**
 * The join rows to deleted elements that are to outlast Hibernate's writes to one collection. They stay in their table, since
 * it may have columns that no mapping names. At most their position in a list changes.
 */
public final class HiddenJoinRows {

    private static final int KEYS_PER_STATEMENT = 500;

    /** The elements may be of several types, each with links of its own in the same table. */
    private final Map<OwnerLinks, List<Hidden>> spared = new LinkedHashMap<>();

    private long parkedBy;
    private LongPredicate parked = position -> false;

    public void spare(OwnerLinks links, List<Hidden> rows) {
        if (!rows.isEmpty()) {
            spared.put(links, rows);
        }
    }

    public boolean isEmpty() {
        return spared.isEmpty();
    }

    /** Makes way for links to the same rows, which Hibernate is about to insert. */
    public static void drop(OwnerLinks links, List<Hidden> rows) {
        links.to(targetsOf(rows)).forEach(condition -> delete(links, condition));
    }

    /**
     * A key of a map that is used again is lost to the deleted row.
     *
     * @param keys the condition for each key that the map has now
     */
    public void giveWayTo(List<Sql> keys) {
        if (keys.isEmpty()) {
            return;
        }
        for (List<Sql> batch : Batches.of(keys, KEYS_PER_STATEMENT)) {
            Sql any = Sql.join(" or ", batch).inParentheses();
            spared.forEach((links, rows) -> links.to(targetsOf(rows))
                    .forEach(condition -> delete(links, condition.then(" and ").then(any))));
        }
        spared.replaceAll((links, rows) -> stillThere(links, rows));
    }

    /**
     * Moves the rows that are in Hibernate's way beyond the end of their list.
     *
     * @param written the positions that Hibernate may write
     * @param end a position beyond those that the list will have
     */
    public void park(LongPredicate written, long end) {
        parked = written;
        if (spared.values().stream().flatMap(List::stream).noneMatch(row -> written.test(row.position()))) {
            return;
        }
        NavigableMap<Long, Integer> rowsAt = any().positions();
        parkedBy = Math.max(end, rowsAt.lastKey() + 1)
                + spared.values().stream().mapToInt(List::size).sum();
        forEachParked((links, row) -> links.move(row.target(), row.position(), row.position() + parkedBy));
    }

    /** Gives each parked row its old position if that is free, and else one at the end. */
    public void unpark() {
        if (parkedBy == 0) {
            return;
        }
        NavigableMap<Long, Integer> taken = new TreeMap<>(any().positions().headMap(parkedBy));
        forEachParked((links, row) -> {
            long position = taken.containsKey(row.position()) ? taken.lastKey() + 1 : row.position();
            taken.put(position, 1);
            links.move(row.target(), row.position() + parkedBy, position);
        });
    }

    /** Runs the statement with which Hibernate removes all of the owner's links, but not on these. */
    public void removeOthers(Sql removeAll) {
        List<Sql> conditions = new ArrayList<>(List.of(removeAll));
        spared.forEach((links, rows) -> links.to(targetsOf(rows))
                .forEach(condition -> conditions.add(condition.inParentheses().then(" is not true"))));
        any().statements().jdbc.update(Access.delete(any().link().table()), Sql.join(" and ", conditions));
    }

    /** Fails if a statement of the application's own has removed some of them after all. */
    public void requireKept(String collection) {
        spared.forEach((links, rows) -> {
            if (stillThere(links, rows).size() < rows.size()) {
                throw new TableAccessException(
                        "Emptying or replacing " + collection + " would lose the links to deleted rows in "
                                + links.link().table()
                                + ". Have its @SQLDeleteAll end in a where clause with no OR outside parentheses,"
                                + " or remove the elements one by one.");
            }
        });
    }

    private static List<Hidden> stillThere(OwnerLinks links, List<Hidden> rows) {
        Set<Key> linked =
                new SqlReader(links.statements(), true).reach(links.route(), List.of(links.owner()), Liveness.ANY);
        return rows.stream().filter(row -> linked.contains(row.target())).toList();
    }

    private void forEachParked(BiConsumer<OwnerLinks, Hidden> action) {
        spared.forEach((links, rows) -> rows.stream()
                .filter(row -> parked.test(row.position()))
                .sorted(Comparator.comparingLong(Hidden::position))
                .forEach(row -> action.accept(links, row)));
    }

    private OwnerLinks any() {
        return spared.keySet().iterator().next();
    }

    private static void delete(OwnerLinks links, Sql condition) {
        new CheckedWrites(links.statements())
                .delete(links.link().table(), links.ofOwner().then(" and ").then(condition));
    }

    private static List<Key> targetsOf(List<Hidden> rows) {
        return rows.stream().map(Hidden::target).toList();
    }
}
