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
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongPredicate;

/**
 * The join rows to deleted elements that are to outlast Hibernate's writes to one collection. They stay in their table, since
 * it may have columns that no mapping names. At most their position in a list changes.
 */
public final class HiddenJoinRows {

    private static final int KEYS_PER_STATEMENT = 500;

    /** The elements may be of several types, each with links of its own in the same table. */
    private final Map<OwnerLinks, List<Hidden>> spared = new LinkedHashMap<>();

    /** The rows that are out of Hibernate's way, by where they are now. */
    private final NavigableMap<Long, Parked> parked = new TreeMap<>();

    private record Parked(OwnerLinks links, Hidden row) {}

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
     * Moves the rows that are in Hibernate's way beyond the end of their list. Those behind them go too, and so keep their order.
     *
     * @param written the positions that Hibernate may write
     * @param end a position beyond those that the list will have
     */
    public void park(LongPredicate written, long end) {
        List<Parked> leaving = spared.entrySet().stream()
                .flatMap(each -> each.getValue().stream().map(row -> new Parked(each.getKey(), row)))
                .sorted(Comparator.comparingLong(each -> each.row().position()))
                .dropWhile(each -> !written.test(each.row().position()))
                .toList();
        long free = leaving.isEmpty() ? end : Math.max(end, any().positions().lastKey() + 1);
        for (Parked each : leaving) {
            each.links().move(each.row().target(), each.row().position(), free);
            parked.put(free++, each);
        }
    }

    /** Gives the link at one position another, whichever row it leads to. */
    public void move(long from, long to) {
        any().moveAny(from, to);
    }

    /** Gives each parked row its old position if that is free, and else one at the end. */
    public void unpark() {
        if (parked.isEmpty()) {
            return;
        }
        NavigableSet<Long> taken =
                new TreeSet<>(any().positions().headMap(parked.firstKey()).keySet());
        parked.forEach((spot, each) -> {
            long position = taken.contains(each.row().position())
                    ? taken.last() + 1
                    : each.row().position();
            taken.add(position);
            if (position != spot) {
                each.links().move(each.row().target(), spot, position);
            }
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
