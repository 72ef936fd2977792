package io.github.deepsync.internal.sql.dialect;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Tables on PostgreSQL, where a partial index leaves out deleted rows. */
final class PostgresSchema extends RealSchema {

    private static final int LONGEST_NAME = 63;

    /** Quoted text, or any one character. */
    private static final Pattern TOKEN = Pattern.compile("(?s)'[^']*'|\"[^\"]*\"|.");

    private static final String COLUMNS = """
            select t.n, c.oid, c.relkind not in ('r', 'p'), a.attname,
              case when a.attgenerated <> '' then pg_get_expr(d.adbin, d.adrelid) end, not a.attnotnull
            from %s t (n, oid) join pg_catalog.pg_class c on c.oid = t.oid
            join pg_catalog.pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
            left join pg_catalog.pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum""";

    private static final String INDEXES = """
            select t.n, c.relname,
              case when not i.indisunique or not i.indisready then 'PLAIN' when i.indisprimary or i.indisreplident then 'IDENTITY'
                when k.oid is null then 'UNIQUE_INDEX' when k.condeferred then 'DEFERRED_CONSTRAINT'
                when k.condeferrable then 'DEFERRABLE_CONSTRAINT' else 'UNIQUE_CONSTRAINT' end,
              i.indisvalid and m.amname in ('btree', 'hash'), m.amname, pg_get_indexdef(i.indexrelid),
              pg_get_expr(i.indpred, i.indrelid), p, a.attname
            from %s t (n, oid) join pg_catalog.pg_index i on i.indrelid = t.oid
            join pg_catalog.pg_class c on c.oid = i.indexrelid join pg_catalog.pg_am m on m.oid = c.relam
            left join pg_catalog.pg_constraint k on k.conrelid = i.indrelid and k.conindid = i.indexrelid and k.contype = 'u'
            join generate_series(0, 31) p on p < i.indnkeyatts
            left join pg_catalog.pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[p]
            order by t.n, c.relname, p""";

    private static final String FOREIGN_KEYS = """
            select k.conname, k.conrelid, a.attname, k.confrelid, b.attname
            from pg_catalog.pg_constraint k cross join unnest(k.conkey, k.confkey) p (own, referred)
            join pg_catalog.pg_attribute a on a.attrelid = k.conrelid and a.attnum = p.own
            join pg_catalog.pg_attribute b on b.attrelid = k.confrelid and b.attnum = p.referred
            where k.contype = 'f' and (k.conrelid in (%1$s) or k.confrelid in (%1$s))""";

    PostgresSchema(Inquiry inquiry) {
        super(inquiry);
    }

    @Override
    public Map<String, RealTable> read(List<String> tables) {
        String named = IntStream.range(0, tables.size())
                .mapToObj(n -> "(" + n + ", " + PostgresSql.oidOf(tables.get(n)) + ")")
                .collect(Collectors.joining(", ", "(values ", ")"));
        Map<Integer, Draft> drafts = new HashMap<>();
        forEachRow(COLUMNS.formatted(named), row -> {
            Draft first = new Draft(row.getString(2), row.getBoolean(3));
            drafts.computeIfAbsent(row.getInt(1), unused -> first)
                    .addColumn(row.getString(4), text(row, 5), row.getBoolean(6));
        });
        forEachRow(INDEXES.formatted(named), row -> {
            Draft table = drafts.get(row.getInt(1));
            if (table != null) {
                table.add(partOfIndex(row));
            }
        });
        Map<String, RealTable> found = new HashMap<>();
        drafts.forEach((n, draft) -> found.put(tables.get(n), draft.named(tables.get(n))));
        return found;
    }

    @Override
    public List<ForeignKey> foreignKeys(Collection<RealTable> tables) {
        return readForeignKeys(
                FOREIGN_KEYS.formatted(tables.stream().map(RealTable::id).collect(Collectors.joining(", "))),
                name -> name);
    }

    @Override
    public Optional<Replacement> limitToLive(RealTable table, RealIndex key, String isLive) {
        String predicate = key.predicate().isEmpty() ? isLive : key.predicate() + " and (" + isLive + ")";
        boolean deferrable =
                key.kind() == RealIndex.Kind.DEFERRABLE_CONSTRAINT || key.kind() == RealIndex.Kind.DEFERRED_CONSTRAINT;
        if (deferrable && key.comparesNulls()) {
            return Optional.empty();
        }
        return Optional.of(new Replacement(
                deferrable ? byExclusion(table, key, predicate) : byPartialIndex(table, key, predicate),
                new RealIndex(key.name(), key.kind(), key.findsByEquality(), key.parts(), predicate, key.options())));
    }

    @Override
    public String storedName(String column) {
        String name = column.startsWith("\"") ? SqlName.unquoted(column) : lowerCase(column);
        return name.substring(0, Math.min(name.length(), LONGEST_NAME));
    }

    @Override
    public boolean hasType(String name) {
        return inquiry.ask("select 1 where to_regtype(" + literal(name) + ") is not null", ResultSet::next);
    }

    private static List<String> byPartialIndex(RealTable table, RealIndex key, String predicate) {
        // An index is in the schema of its table.
        String schema = SqlName.prefixOf(table.name());
        return List.of(
                "create unique index " + INTERIM + " on " + table.name() + " " + key.partsAsSql() + key.options()
                        + " where " + predicate,
                key.kind() == RealIndex.Kind.UNIQUE_INDEX
                        ? "drop index " + schema + quoted(key.name())
                        : "alter table " + table.name() + " drop constraint " + quoted(key.name()),
                "alter index " + schema + INTERIM + " rename to " + quoted(key.name()));
    }

    /** A partial index cannot be deferred, and an exclusion constraint can. */
    private static List<String> byExclusion(RealTable table, RealIndex key, String predicate) {
        return List.of("alter table " + table.name() + " drop constraint " + quoted(key.name()) + ", add constraint "
                + quoted(key.name()) + " exclude "
                + key.parts().stream().map(part -> part.sql() + " with =").collect(Collectors.joining(", ", "(", ")"))
                + key.options() + " where (" + predicate + ") deferrable"
                + (key.kind() == RealIndex.Kind.DEFERRED_CONSTRAINT ? " initially deferred" : ""));
    }

    /** Only the whole definition has the collation and the operator class of each part. */
    private static RealIndex partOfIndex(ResultSet row) throws SQLException {
        String opening = " USING " + row.getString(5) + " (";
        String predicate = text(row, 7);
        String definition = row.getString(6);
        int end = predicate.isEmpty() ? definition.length() : definition.lastIndexOf(" WHERE " + predicate);
        List<String> pieces = split(definition.substring(definition.indexOf(opening) + opening.length(), end));
        return new RealIndex(
                row.getString(2),
                RealIndex.Kind.valueOf(row.getString(3)),
                row.getBoolean(4),
                List.of(new RealIndex.Part(
                        text(row, 9), pieces.get(row.getInt(8)).strip())),
                predicate,
                pieces.get(pieces.size() - 1));
    }

    /** The items of a list whose opening parenthesis has been cut off, and then what follows the list. */
    private static List<String> split(String list) {
        List<String> pieces = new ArrayList<>();
        int start = 0;
        int depth = 1;
        for (Matcher token = TOKEN.matcher(list); depth > 0 && token.find(); ) {
            depth += token.group().equals("(") ? 1 : token.group().equals(")") ? -1 : 0;
            if (depth == 0 || (depth == 1 && token.group().equals(","))) {
                pieces.add(list.substring(start, token.start()));
                start = token.end();
            }
        }
        pieces.add(list.substring(start));
        return pieces;
    }
}
