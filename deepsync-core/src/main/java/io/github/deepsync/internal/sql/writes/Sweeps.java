package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.sql.Access;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.reads.SweptRows;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Need;
import io.github.deepsync.internal.store.RowSet.ReachedFrom;
import io.github.deepsync.internal.store.WriteResult;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;

/** The updates that find their rows by a foreign key, and by what those hold. */
public record Sweeps(SqlContext statements) {

    /** Whether the rows at the far end of a route can be found and given a change by their foreign key alone. */
    public boolean supports(Route route, Change change) {
        return route.endsAtKeyHolder()
                && statements.schema.of(route.to()).storage().tables().size() == 1
                && statements.schema.of(route.relationship()).toRight().naturalKey() == null
                && SweptRows.canFind(change, statements);
    }

    /** Whether a sweep can find so many rows, and takes fewer statements than their keys would. */
    public boolean beatsKeys(ReachedFrom rows, Change change, int count) {
        return statementsFor(rows.route().from(), rows.sources().size()) < statementsFor(rows.type(), count)
                && supports(rows.route(), change);
    }

    /** Returns how many rows it changed. */
    public long update(ReachedFrom rows, Change change, List<ColumnWrite> writes) {
        SweptRows swept = new SweptRows(statements, rows, change);
        return swept.batches()
                .mapToLong(batch -> update(swept, batch.where(swept.needing()), writes))
                .sum();
    }

    /** Writes rows that nobody has read, and finds out what is needed of them. Keys can be had for a change with one effect only. */
    public WriteResult write(ReachedFrom rows, Change change, List<ColumnWrite> writes, Set<Need> needs) {
        List<Change.Effect> effects = change.effects();
        if (needs.contains(Need.KEYS)) {
            List<Key> keys = updateAndList(new SweptRows(statements, rows, change), writes);
            return WriteResult.of(effects, keys.size(), keys);
        } else if (effects.size() == 1) {
            return WriteResult.of(effects, update(rows, change, writes), List.of());
        }
        List<WriteResult.Part> parts = new SweptRows(statements, rows, change).countEach();
        return new WriteResult(update(rows, change, writes), List.of(), parts);
    }

    /** Where an update cannot return its rows, they are locked and read first. */
    private List<Key> updateAndList(SweptRows swept, List<ColumnWrite> writes) {
        Alias alias = swept.alias();
        List<Key> keys = new KeyList();
        swept.batches().forEach(batch -> {
            if (statements.dialect().updatesFromQueries()) {
                Sql update = statement(batch.where(swept.needing()), writes)
                        .then(" returning " + String.join(", ", alias.key()));
                checked(
                        swept,
                        batch,
                        access -> statements.jdbc.query(
                                access, update, row -> statements.gather(row.key(alias.entity()), keys)));
                return;
            }
            // The others are locked too, or one might come to need the update in between.
            Sql all = batch.select(
                    alias.key(), Sql.of("case when ").then(swept.needing()).then(" then 1 else 0 end"));
            statements.jdbc.query(
                    Access.lock(alias.entity()), all.then(statements.dialect().lockClause(true, alias.all())), row -> {
                        Key key = row.key(alias.entity());
                        if (row.number() == 1) {
                            statements.gather(key, keys);
                        }
                    });
            update(swept, batch.where(swept.needing()), writes);
        });
        return KeyList.sorted(keys);
    }

    private long update(SweptRows swept, Select found, List<ColumnWrite> writes) {
        return checked(swept, found, access -> statements.jdbc.update(access, statement(found, writes)));
    }

    private long checked(SweptRows swept, Select found, ToLongFunction<Access> write) {
        Access access = Access.update(swept.alias().entity().storage().root().name());
        return new CheckedWrites(statements)
                .all(access, Sql.of(found.tables()).then(found.conditions()), () -> write.applyAsLong(access));
    }

    private Sql statement(Select found, List<ColumnWrite> writes) {
        statements.requireSafeIsolation();
        return Sql.of("update " + found.tables() + " set ")
                .then(Mutations.assignments(writes, write -> ((ColumnWrite.Fixed) write).expression()))
                .then(found.conditions());
    }

    private int statementsFor(EntityType type, int keys) {
        return (keys - 1) / statements.keys.batchSize(statements.schema.of(type)) + 1;
    }
}
