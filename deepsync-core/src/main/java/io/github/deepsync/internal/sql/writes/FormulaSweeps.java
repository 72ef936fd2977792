package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Formula;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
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
import io.github.deepsync.internal.store.WriteResult;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.JDBCException;

/** Has the database work out a computed number and store it, in all the locked rows that refer to some sources. */
public record FormulaSweeps(SqlContext statements) {
    /** A text, or else a column of the one row that the expression refers to. */
    private static final Pattern TEXT_OR_REFERRED =
            Pattern.compile("'(?:[^']|'')*'|\\br0_0\\.(?:\"[^\"]+\"|`[^`]+`|\\w+)");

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
                // MySQL refuses a subquery on the table that a statement writes.
                && !holder.root().name().equals(source.storage().root().name())
                && formula.isPlainNumber()
                && !Numbers.isFloating(formula.result().javaType())
                && statements.dialect().addsTermsAsShown(formula.sql().template())
                // A primitive could not take the null that a missing value gives.
                && !statements.schema.of(channel.property()).isPrimitive()
                && Numbers.supports(column.javaType())
                && statements.comparesExactly(column)
                && statements.real(column).hasFixedScale()
                && !statements.database.maySkipRows(holder.root().name());
    }

    public WriteResult write(RowSet.ReachedFrom rows, Change.Compute change, List<ColumnWrite> stamps) {
        SweptRows swept = new SweptRows(statements, rows, change);
        Alias holder = swept.alias();
        Column column = statements.schema.columnOf(change.channel().property());
        String expected = expected((ComputedChannel) change.channel(), holder, statements.real(column));
        String differs = statements.dialect().differ(holder.read(column), expected);
        List<ColumnWrite> writes = new ArrayList<>(stamps);
        writes.add(new ColumnWrite.Fixed(column, Sql.of(expected)));
        long written = swept.batches()
                .mapToLong(batch -> update(change, batch.whereLive(holder).where(differs), writes))
                .sum();
        if (written > 0) {
            requireFits(swept, column, differs);
        }
        return WriteResult.of(change.effects(), written, List.of());
    }

    /** Each column of the source is a subquery, since no form of a joined update serves all the databases. */
    private String expected(ComputedChannel channel, Alias holder, RealColumn real) {
        Formula formula = statements.schema.formulaOf(channel);
        Formula.Join join = formula.joins().get(0);
        Alias source = new Alias(statements.schema.of(join.route().from()), join.prefix());
        MappedLink link = statements.schema.of(join.route().relationship());
        String table = source.entity().storage().root().name();
        String ofSource = " from " + table + " " + source.of(table) + " where "
                + Alias.equal(
                        source.key(),
                        Alias.qualify(holder.of(link.table()), link.toRight().columns()));
        String value = TEXT_OR_REFERRED
                .matcher(formula.sql().render(holder.prefix()))
                .replaceAll(match -> Matcher.quoteReplacement(
                        match.group().startsWith("'") ? match.group() : "(select " + match.group() + ofSource + ")"));
        return real.wholeBits() > 0 && Numbers.isWhole(formula.result().javaType())
                ? value
                : "round(" + value + ", " + real.scale() + ")";
    }

    private long update(Change.Compute change, Select rows, List<ColumnWrite> writes) {
        MappedEntity entity = statements.schema.of(change.channel().type());
        try {
            return statements.jdbc.update(
                    Access.update(entity.storage().root().name()),
                    Sql.of("update " + rows.tables() + " set ")
                            .then(Mutations.assignments(writes, write -> ((ColumnWrite.Fixed) write).expression()))
                            .then(rows.conditions()));
        } catch (JDBCException failure) {
            throw NumberFit.isOverflow(failure) ? tooLarge(change.channel()) : failure;
        }
    }

    /** A column may be wider than its property, and a server that is not strict stores the nearest number without a word. */
    private void requireFits(SweptRows swept, Column column, String differs) {
        PropertyChannel channel = ((Change.Compute) swept.change()).channel();
        String held = swept.alias().read(column);
        List<String> faults = new ArrayList<>();
        NumberFit.range(column.javaType()).ifPresent(range -> faults.add(held + " not" + range));
        if (statements.server().clampsNumbers()) {
            faults.add(differs);
        }
        for (Select batch :
                faults.isEmpty() ? List.<Select>of() : swept.batches().toList()) {
            Sql first = batch.whereLive(swept.alias())
                    .where("(" + String.join(" or ", faults) + ")")
                    .select(List.of("1"))
                    .then(" limit 1" + statements.readLock(statements.needs(SqlDialect.SnapshotGuard.LOCKING_READS)));
            if (statements.jdbc.number(first) > 0) {
                throw tooLarge(channel);
            }
        }
    }

    private RuntimeException tooLarge(PropertyChannel channel) {
        Column column = statements.schema.columnOf(channel.property());
        return NumberFit.tooLarge(channel, column.javaType(), statements.real(column));
    }
}
