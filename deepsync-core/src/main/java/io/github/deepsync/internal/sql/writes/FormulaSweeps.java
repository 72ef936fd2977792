package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Formula;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Numbers;
import io.github.deepsync.internal.schema.Storage;
import io.github.deepsync.internal.sql.Access;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.sql.reads.NumberFit;
import io.github.deepsync.internal.sql.reads.SweptRows;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowSet;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.JDBCException;

/** Has the database work out a computed number or text and store it, in all the locked rows that refer to some sources. */
public record FormulaSweeps(SqlContext statements) {
    private record Sweep(SweptRows rows, Change.Compute change, SourceColumns source) {}

    /** Whether SQL comes to exactly the value that the channel's judge would. */
    public boolean supports(ComputedChannel channel, Route route) {
        Formula formula = statements.schema.formulaOf(channel);
        Column column = statements.schema.columnOf(channel.property());
        Storage holder = statements.schema.of(route.to()).storage();
        MappedEntity source = statements.schema.of(route.from());
        return route.endsAtKeyHolder()
                && formula.joins().size() == 1
                && statements.schema.of(route.relationship()).toRight().naturalKey() == null
                && holder.tables().size() == 1
                && source.storage().tables().size() == 1
                && source.tenant() == null
                && (statements.dialect().readsWrittenTable()
                        || !holder.root().name().equals(source.storage().root().name()))
                // A primitive could not take the null that a missing value gives.
                && !statements.schema.of(channel.property()).isPrimitive()
                && !formula.result().isConverted()
                && statements.comparesExactly(column)
                && (column.javaType() == String.class || isExactNumber(formula, column))
                && !statements.database.maySkipRows(holder.root().name());
    }

    /** Those of the rows that hold another value than they should. */
    public List<Key> stale(RowSet.ReachedFrom rows, Change.Compute change) {
        Sweep sweep = sweepOf(rows, change);
        Alias holder = sweep.rows().alias();
        List<Key> keys = new KeyList();
        sweep.rows()
                .batches()
                .forEach(batch -> statements.jdbc.query(
                        withSources(batch, sweep)
                                .whereLive(holder)
                                .where(differs(sweep))
                                .select(holder.key())
                                .then(readLock()),
                        row -> statements.gather(row.key(holder.entity()), keys)));
        return keys;
    }

    /** Writes the stale ones, and returns how many they were. */
    public long write(RowSet.ReachedFrom rows, Change.Compute change, List<ColumnWrite> stamps) {
        Sweep sweep = sweepOf(rows, change);
        Alias holder = sweep.rows().alias();
        List<ColumnWrite> writes = new ArrayList<>(stamps);
        writes.add(new ColumnWrite.Fixed(columnOf(change), sweep.source().expression(value -> stored(change, value))));
        long written = sweep.rows()
                .batches()
                .mapToLong(batch -> update(sweep, batch.whereLive(holder).where(differs(sweep)), writes))
                .sum();
        if (written > 0 && isNumber(change)) {
            requireFits(sweep);
        }
        return written;
    }

    private boolean isExactNumber(Formula formula, Column column) {
        return formula.isPlainNumber()
                && !Numbers.isFloating(formula.result().javaType())
                && statements.dialect().addsTermsAsShown(formula.sql().template())
                && statements.real(column).hasFixedScale();
    }

    private Sql differs(Sweep sweep) {
        Change.Compute change = sweep.change();
        Column column = columnOf(change);
        return sweep.source().expression(value -> statements
                .dialect()
                .differ(
                        statements.comparable(column, sweep.rows().alias().read(column)),
                        statements.comparable(column, stored(change, value))));
    }

    private Sweep sweepOf(RowSet.ReachedFrom rows, Change.Compute change) {
        SweptRows swept = new SweptRows(statements, rows, change);
        Formula formula = statements.schema.formulaOf((ComputedChannel) change.channel());
        return new Sweep(swept, change, new SourceColumns(statements, formula, swept.alias(), rows.sources()));
    }

    /** A query's rows with what they refer to. */
    private Select withSources(Select rows, Sweep sweep) {
        sweep.source().joinTo(rows).ifPresent(rows::from);
        return rows;
    }

    /** A value of the expression as the column will hold it. */
    private String stored(Change.Compute change, String value) {
        Formula formula = statements.schema.formulaOf((ComputedChannel) change.channel());
        RealColumn real = statements.real(columnOf(change));
        return !isNumber(change)
                        || (real.wholeBits() > 0
                                && Numbers.isWhole(formula.result().javaType()))
                ? value
                : "round(" + value + ", " + real.scale() + ")";
    }

    private long update(Sweep sweep, Select rows, List<ColumnWrite> writes) {
        Change.Compute change = sweep.change();
        MappedEntity entity = statements.schema.of(change.channel().type());
        String from =
                sweep.source().joinTo(rows).map(sources -> " from " + sources).orElse("");
        try {
            return statements.jdbc.update(
                    Access.update(entity.storage().root().name()),
                    Sql.of("update " + rows.tables() + " set ")
                            .then(Mutations.assignments(writes, write -> ((ColumnWrite.Fixed) write).expression()))
                            .then(from)
                            .then(rows.conditions()));
        } catch (JDBCException failure) {
            throw isNumber(change) && NumberFit.isOverflow(failure) ? tooLarge(change) : failure;
        }
    }

    /** A column may be wider than its property, and a server that is not strict stores the nearest number without a word. */
    private void requireFits(Sweep sweep) {
        Change.Compute change = sweep.change();
        Column column = columnOf(change);
        String held = sweep.rows().alias().read(column);
        List<Sql> faults = new ArrayList<>();
        NumberFit.range(column.javaType()).ifPresent(range -> faults.add(Sql.of(held + " not" + range)));
        if (statements.server().clampsNumbers()) {
            faults.add(differs(sweep));
        }
        for (Select batch :
                faults.isEmpty() ? List.<Select>of() : sweep.rows().batches().toList()) {
            Sql first = withSources(batch, sweep)
                    .whereLive(sweep.rows().alias())
                    .where(Sql.join(" or ", faults).inParentheses())
                    .select(List.of("1"))
                    .then(" limit 1" + readLock());
            if (statements.jdbc.number(first) > 0) {
                throw tooLarge(change);
            }
        }
    }

    private RuntimeException tooLarge(Change.Compute change) {
        Column column = columnOf(change);
        return NumberFit.tooLarge(change.channel(), column.javaType(), statements.real(column));
    }

    private String readLock() {
        return statements.readLock(statements.needs(SqlDialect.SnapshotGuard.LOCKING_READS));
    }

    private boolean isNumber(Change.Compute change) {
        return Numbers.supports(columnOf(change).javaType());
    }

    private Column columnOf(Change.Compute change) {
        return statements.schema.columnOf(change.channel().property());
    }
}
