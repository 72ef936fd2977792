package io.github.deepsync.internal.hiding;

import io.github.deepsync.internal.schema.Marker;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.query.sqm.ComparisonOperator;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.JdbcLiteral;
import org.hibernate.sql.ast.tree.expression.SelfRenderingSqlFragmentExpression;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.hibernate.sql.ast.tree.predicate.ComparisonPredicate;
import org.hibernate.sql.ast.tree.predicate.GroupedPredicate;
import org.hibernate.sql.ast.tree.predicate.Junction;
import org.hibernate.sql.ast.tree.predicate.NullnessPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.predicate.SelfRenderingPredicate;
import org.hibernate.type.descriptor.jdbc.JdbcLiteralFormatter;
import org.jspecify.annotations.Nullable;

/** The conditions on the marker of one entity. Its mapping is not complete before the first is asked for. */
final class MarkerConditions {

    private static final String OTHER = "deepsync_other";

    private final AbstractEntityPersister persister;
    private final Hiding.Marked marked;

    MarkerConditions(AbstractEntityPersister persister, Hiding.Marked marked) {
        this.persister = persister;
        this.marked = marked;
    }

    static List<SelectableMapping> columnsOf(ModelPart part) {
        List<SelectableMapping> columns = new ArrayList<>();
        part.forEachSelectable((index, column) -> columns.add(column));
        return columns;
    }

    /** Those in the table of the root, which has the marker. */
    List<SelectableMapping> idColumns() {
        return columnsOf(persister.getRootEntityDescriptor().getIdentifierMapping());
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
     * A live row wins, and else the one that was deleted last. Empty if the key is the id.
     */
    Optional<Predicate> wins(TableGroup rows, List<SelectableMapping> key) {
        List<SelectableMapping> id = idColumns();
        if (key.isEmpty() || key.stream().anyMatch(SelectableMapping::isFormula) || isPrimaryKey(key, id)) {
            return Optional.empty();
        }
        SelectableMapping marker = marker();
        List<SelectableMapping> shared = new ArrayList<>(key);
        if (marked.tenant() != null) {
            shared.add(basic(marked.tenant()));
        }
        Function<SelectableMapping, String> own =
                column -> column(rows, column).getQualifier() + "." + column.getSelectionExpression();
        Function<Function<SelectableMapping, String>, String> rank = names ->
                Stream.concat(Stream.of(marker), id.stream()).map(names).collect(Collectors.joining(", ", "(", ")"));
        String unrivalled = "not exists (select 1 from " + tablesWith(shared) + " where "
                + shared.stream()
                        .map(column -> other(column) + " = " + own.apply(column) + " and ")
                        .collect(Collectors.joining())
                + "(" + isLive(aliasOf(marker)) + " or " + rank.apply(this::other) + " > " + rank.apply(own) + "))";
        Junction either = new Junction(Junction.Nature.DISJUNCTION);
        either.add(isLive(rows));
        either.add(new SelfRenderingPredicate(new SelfRenderingSqlFragmentExpression(unrivalled)));
        return Optional.of(new GroupedPredicate(either));
    }

    private Predicate isLive(ColumnReference column) {
        Object live = liveValue();
        if (live == null) {
            return new NullnessPredicate(column);
        }
        Predicate equal = new ComparisonPredicate(
                column, ComparisonOperator.EQUAL, new JdbcLiteral<>(live, marker().getJdbcMapping()));
        if (!marker().isNullable()) {
            return equal;
        }
        Junction either = new Junction(Junction.Nature.DISJUNCTION);
        either.add(new NullnessPredicate(column));
        either.add(equal);
        return new GroupedPredicate(either);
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
