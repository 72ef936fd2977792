package io.github.deepsync.internal.hiding;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.schema.Marker;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.query.sqm.ComparisonOperator;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.spi.SqlAstCreationState;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.JdbcLiteral;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.hibernate.sql.ast.tree.predicate.ComparisonPredicate;
import org.hibernate.sql.ast.tree.predicate.ExistsPredicate;
import org.hibernate.sql.ast.tree.predicate.GroupedPredicate;
import org.hibernate.sql.ast.tree.predicate.Junction;
import org.hibernate.sql.ast.tree.predicate.NullnessPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.type.descriptor.jdbc.JdbcLiteralFormatter;
import org.hibernate.type.spi.TypeConfiguration;
import org.jspecify.annotations.Nullable;

/** The conditions on the marker of one entity. Its mapping is not complete before the first is asked for. */
record MarkerConditions(AbstractEntityPersister persister, Hiding.Marked marked) {

    private static final String OTHER = "deepsync_other";

    static List<SelectableMapping> columnsOf(ModelPart part) {
        List<SelectableMapping> columns = new ArrayList<>();
        part.forEachSelectable((index, column) -> columns.add(column));
        return columns;
    }

    /** Those in the table of the root, which has the marker. */
    List<SelectableMapping> idColumns() {
        return columnsOf(persister.getRootEntityDescriptor().getIdentifierMapping());
    }

    /** Whether the SQL of a query for the entity has a condition on its marker. */
    boolean reachQueries() {
        String sql = HibernateVersions.toSql(persister.getFactory(), "select 1 from " + marked.name() + " e")
                .sql();
        return sql.contains("." + marker().getSelectionExpression());
    }

    Predicate isLive(TableGroup rows) {
        return isLive(column(rows, marker()));
    }

    /** For a table that is the entity's own, though Hibernate takes it for a join table. */
    Predicate isLive(TableReference table) {
        return isLive(new ColumnReference(table, marker()));
    }

    /** As text, for a table that has the marker under this alias. */
    String isLive(String alias) {
        SelectableMapping marker = marker();
        String name = alias + "." + marker.getSelectionExpression();
        Object live = liveValue();
        return live == null
                ? name + " is null"
                : "(" + name + " is null or " + name + " = " + literal(marker.getJdbcMapping(), live) + ")";
    }

    /** As text, the condition that some columns hold the key of a live row. */
    String refersToLive(List<String> foreignKey, List<SelectableMapping> key) {
        return "exists (select 1 from " + tablesWith(key) + " where " + isLive(aliasOf(marker()))
                + IntStream.range(0, key.size())
                        .mapToObj(i -> " and " + other(key.get(i)) + " = " + foreignKey.get(i))
                        .collect(Collectors.joining())
                + ")";
    }

    /**
     * The condition that a row is the one that a key stands for, where a deleted row and its successor may share the key.
     * A live row wins, and else the one that was deleted last. Empty if the key is the id. This is for Hibernate's
     * reads, which must find one row. {@code Alias.ownsKey} says it in the SQL of a cascade, where a tie keeps both.
     */
    Optional<Predicate> wins(TableGroup rows, List<SelectableMapping> key, SqlAstCreationState state) {
        if (key.isEmpty() || key.stream().anyMatch(SelectableMapping::isFormula) || isPrimaryKey(key, idColumns())) {
            return Optional.empty();
        }
        QuerySpec better = new QuerySpec(false);
        TableGroup rivals = rivals(better, state);
        Stream.concat(key.stream(), Stream.ofNullable(marked.tenant()).map(this::basic))
                .forEach(column -> better.applyPredicate(compare(rivals, ComparisonOperator.EQUAL, rows, column)));
        better.applyPredicate(either(
                isLive(rivals),
                isLater(
                        rivals,
                        rows,
                        Stream.concat(Stream.of(marker()), idColumns().stream()).toList())));
        TypeConfiguration types = persister.getFactory().getTypeConfiguration();
        better.getSelectClause()
                .addSqlSelection(HibernateInternals.selectionOf(
                        new JdbcLiteral<>(1, types.getBasicTypeForJavaType(Integer.class))));
        return Optional.of(
                either(isLive(rows), new ExistsPredicate(better, true, types.getBasicTypeForJavaType(Boolean.class))));
    }

    /** Whether these are the rows that {@link #wins} compares with, which take no condition of DeepSync's. */
    static boolean areRivals(TableGroup rows) {
        return OTHER.equals(rows.getNavigablePath().getAlias());
    }

    /** The rows that the same reference could lead to: of its type, and within the application's restriction and filters. */
    private TableGroup rivals(QuerySpec query, SqlAstCreationState state) {
        TableGroup rivals = persister.createRootTableGroup(
                true,
                new NavigablePath(persister.getEntityName(), OTHER),
                null,
                null,
                () -> query::applyPredicate,
                state);
        query.getFromClause().addRoot(rivals);
        persister.applyBaseRestrictions(
                query::applyPredicate,
                rivals,
                true,
                persister.hasFilterForLoadByKey()
                        ? state.getLoadQueryInfluencers().getEnabledFilters()
                        : Map.of(),
                state.applyOnlyLoadByKeyFilters(),
                null,
                state);
        return rivals;
    }

    /** The first of some columns in which two rows differ is greater in the one. */
    private Predicate isLater(TableGroup one, TableGroup other, List<SelectableMapping> columns) {
        Predicate greater = compare(one, ComparisonOperator.GREATER_THAN, other, columns.get(0));
        if (columns.size() == 1) {
            return greater;
        }
        Junction tied = new Junction(Junction.Nature.CONJUNCTION);
        tied.add(compare(one, ComparisonOperator.EQUAL, other, columns.get(0)));
        tied.add(isLater(one, other, columns.subList(1, columns.size())));
        return either(greater, tied);
    }

    private Predicate compare(TableGroup one, ComparisonOperator operator, TableGroup other, SelectableMapping column) {
        return new ComparisonPredicate(column(one, column), operator, column(other, column));
    }

    private static Predicate either(Predicate first, Predicate second) {
        Junction either = new Junction(Junction.Nature.DISJUNCTION);
        either.add(first);
        either.add(second);
        return new GroupedPredicate(either);
    }

    private Predicate isLive(ColumnReference column) {
        Object live = liveValue();
        if (live == null) {
            return new NullnessPredicate(column);
        }
        Predicate equal = new ComparisonPredicate(
                column, ComparisonOperator.EQUAL, new JdbcLiteral<>(live, marker().getJdbcMapping()));
        return marker().isNullable() ? either(new NullnessPredicate(column), equal) : equal;
    }

    private ColumnReference column(TableGroup rows, SelectableMapping column) {

        return new ColumnReference(
                persister instanceof UnionSubclassEntityPersister
                        ? rows.getPrimaryTableReference()
                        : rows.resolveTableReference(column.getContainingTableExpression()),
                column);
    }

    private boolean isPrimaryKey(List<SelectableMapping> key, List<SelectableMapping> id) {
        List<String> names =
                key.stream().map(SelectableMapping::getSelectionExpression).toList();
        return names.containsAll(id.stream()
                        .map(SelectableMapping::getSelectionExpression)
                        .toList())
                || names.containsAll(keyColumnsOf(tableOf(key.get(0))));
    }

    /** A from clause with the marker's table, and those of some other columns. */
    private String tablesWith(List<SelectableMapping> columns) {
        String root = tableOf(marker());
        StringBuilder from = new StringBuilder(root + " " + OTHER);
        Set<String> joined = new HashSet<>(Set.of(root));
        for (SelectableMapping column : columns) {
            if (joined.add(tableOf(column))) {
                List<String> key = keyColumnsOf(tableOf(column));
                from.append(" join " + tableOf(column) + " " + aliasOf(column) + " on "
                        + IntStream.range(0, key.size())
                                .mapToObj(i -> aliasOf(column) + "." + key.get(i) + " = " + OTHER + "."
                                        + keyColumnsOf(root).get(i))
                                .collect(Collectors.joining(" and ")));
            }
        }
        return from.toString();
    }

    private String other(SelectableMapping column) {
        return aliasOf(column) + "." + column.getSelectionExpression();
    }

    private String aliasOf(SelectableMapping column) {
        return tableOf(column).equals(tableOf(marker())) ? OTHER : OTHER + positionOf(tableOf(column));
    }

    /** Under {@code TABLE_PER_CLASS} that is the union of the subclasses' tables. */
    private String tableOf(SelectableMapping column) {
        return persister instanceof UnionSubclassEntityPersister
                ? persister.getTableName()
                : column.getContainingTableExpression();
    }

    private List<String> keyColumnsOf(String table) {
        return List.of(persister.getKeyColumns(positionOf(table)));
    }

    private int positionOf(String table) {
        return IntStream.range(0, persister.getTableSpan())
                .filter(i -> persister.getTableName(i).equals(table))
                .findFirst()
                .orElse(0);
    }

    private SelectableMapping marker() {
        return basic(marked.marker());
    }

    private SelectableMapping basic(String path) {
        return (SelectableMapping) persister.findByPath(path);
    }

    private @Nullable Object liveValue() {
        JdbcMapping type = marker().getJdbcMapping();
        return type.convertToRelationalValue(
                Marker.liveValue(type.getMappedJavaType().getJavaTypeClass()));
    }

    @SuppressWarnings("unchecked")
    private String literal(JdbcMapping type, Object value) {
        return ((JdbcLiteralFormatter<Object>) type.getJdbcLiteralFormatter())
                .toJdbcLiteral(value, persister.getFactory().getJdbcServices().getDialect(), null);
    }
}
