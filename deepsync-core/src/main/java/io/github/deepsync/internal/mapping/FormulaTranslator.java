package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.RouteName;
import io.github.deepsync.internal.mapping.boot.Unsupported;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Formula;
import io.github.deepsync.internal.schema.Fragment;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Numbers;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.JdbcMappingContainer;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.hibernate.sql.ast.tree.from.UnionTableReference;
import org.hibernate.sql.ast.tree.select.QuerySpec;

/**
 * Turns one HQL expression into a {@link Formula}. Hibernate translates a query that selects it, and it is cut out of that.
 * Hibernate's joins are left behind, since they would drop a row whose reference is missing or hidden.
 */
final class FormulaTranslator {
    private static final String END = "918273";
    private static final Pattern NEGATION = Pattern.compile("(?i)^[\\s(]*not\\b");

    /** One of Hibernate's aliases, for a table of the row itself if the reference is empty. */
    private record Source(String reference, TableReference table) {}

    private final EntityModel model;
    private final MappedEntity entity;
    private final String annotation;
    private final Function<String, Unsupported> refusal;
    private final Map<String, Source> aliases = new HashMap<>();
    private final Set<String> ownInputs = new LinkedHashSet<>();
    private final Map<RouteName, Set<Property>> referred = new LinkedHashMap<>();
    private final Map<String, Formula.Join> joins = new LinkedHashMap<>();

    /** Takes a function that turns the cause of a mistake into the whole of it. */
    FormulaTranslator(
            EntityModel model, MappedEntity entity, String annotation, Function<String, Unsupported> refusal) {
        this.model = model;
        this.entity = entity;
        this.annotation = annotation;
        this.refusal = refusal;
    }

    /** Fails unless an attribute with this column can hold the result. */
    Formula translate(String expression, Column result, SqlDialect dialect) {
        HibernateVersions.Translation query = FragmentTranslator.toSql(
                entity.persister().getFactory(),
                "select (" + selectable(expression, result.javaType()) + "), " + END + " from "
                        + entity.persister().getEntityName(),
                refusal);
        QuerySpec tree = query.tree().getQuerySpec();
        JdbcMappingContainer type =
                tree.getSelectClause().getSqlSelections().get(0).getExpressionType();
        int end = query.sql().lastIndexOf("," + END + " from ");
        if (end < 0 || tree.getSelectClause().getSqlSelections().size() != 2 || type == null) {
            throw refusal.apply("is not a value of one column");
        }
        String sql = query.sql().substring("select ".length(), end);
        FragmentTranslator.requireStable(sql, refusal);
        tree.getFromClause().getRoots().forEach(root -> noteAliases(root, "", ""));
        String template = "(" + FragmentTranslator.replaceColumns(sql, this::column) + ")";
        Column value = Column.plain("", "", type.getSingleJdbcMapping());
        requireFits(value.javaType(), result.javaType());
        return new Formula(
                new Fragment(
                        value.javaType() == Float.class ? dialect.readFloat(template) : template,
                        ownInputs,
                        value.javaType()),
                value,
                List.copyOf(joins.values()));
    }

    /** For each route to a row that the expression refers to, what it reads of that. */
    Map<RouteName, Set<Property>> referred() {
        return referred;
    }

    /** Hibernate cannot select the negation of a converted boolean, but it can test it. */
    private static String selectable(String expression, Class<?> result) {
        return result == Boolean.class && NEGATION.matcher(expression).find()
                ? "case when (" + expression + ") then true when not (" + expression + ") then false end"
                : EnumLiterals.qualify(expression, result);
    }

    private void requireFits(Class<?> value, Class<?> result) {
        if (Numbers.supports(value) && Numbers.supports(result)) {
            if (!Numbers.isWhole(value) && Numbers.isWhole(result)) {
                throw new Unsupported(
                        refusal.apply("is a " + value.getSimpleName() + ", whose decimals a " + result.getSimpleName()
                                        + " would lose")
                                .cause,
                        "Make the attribute a " + value.getSimpleName() + ", or cast the result");
            }
        } else if (!result.isAssignableFrom(value)) {
            throw new Unsupported(
                    refusal.apply("is a " + value.getSimpleName() + ", not a " + result.getSimpleName()).cause,
                    "Give both the same type");
        }
    }

    private void noteAliases(TableGroup group, String path, String reference) {
        if (!group.isInitialized()) {
            return;
        }
        if (!group.isVirtual()) {
            Stream.concat(
                            Stream.of(group.getPrimaryTableReference()),
                            group.getTableReferenceJoins().stream().map(join -> join.getJoinedTableReference()))
                    .forEach(table ->
                            aliases.putIfAbsent(table.getIdentificationVariable(), new Source(reference, table)));
        }
        Stream.concat(group.getTableGroupJoins().stream(), group.getNestedTableGroupJoins().stream())
                .map(join -> join.getJoinedGroup())
                .forEach(next -> {
                    String further = pathOf(path, next.getNavigablePath().getLocalName());
                    noteAliases(
                            next, further, next.getModelPart() instanceof EntityValuedModelPart ? further : reference);
                });
    }

    private String pathOf(String outer, String step) {
        if (step.equals(EntityIdentifierMapping.ID_ROLE_NAME)) {
            return entity.persister().hasIdentifierProperty()
                    ? entity.persister().getIdentifierPropertyName()
                    : "";
        }
        return outer.isEmpty() ? step : outer + "." + step;
    }

    private String column(String alias, String column) {
        Source source = aliases.get(alias);
        if (source == null) {
            throw refusal.apply("reads another table");
        }
        if (source.reference().isEmpty()) {
            ownInputs.addAll(FragmentTranslator.attributesOf(entity, column));
            return Fragment.alias(positionOf(source.table(), entity)) + "." + column;
        }
        Set<String> reads = new LinkedHashSet<>();
        for (Route route : routesOf(source.reference())) {
            MappedEntity other = model.entity(route.to());
            Set<Property> inputs =
                    referred.computeIfAbsent(new RouteName(route, source.reference()), unused -> new LinkedHashSet<>());
            FragmentTranslator.attributesOf(other, column)
                    .forEach(path -> inputs.add(new Property(other.type(), path)));
            int table = positionOf(source.table(), other);
            reads.add(join(source.reference(), route.reverse(), table) + table + "." + column);
        }
        // Under TABLE_PER_CLASS the row is in one of several tables.
        return reads.size() == 1 ? reads.iterator().next() : "coalesce(" + String.join(", ", reads) + ")";
    }

    private List<Route> routesOf(String reference) {
        Property association = new Property(entity.type(), reference);
        if (!model.isAssociation(association)
                || entity.attribute(association).mapping().isPluralAttributeMapping()) {
            throw refusal.apply(
                    "reads " + reference + ", which is no to-one reference of " + entity.type() + " itself");
        }
        List<Route> routes = model.follow(association, annotation);
        if (routes.isEmpty()) {
            throw refusal.apply("reads " + reference + ", which DeepSync cannot follow");
        }
        return routes;
    }

    /** Returns the prefix of the tables that are joined for a reference. */
    private String join(String reference, Route route, int table) {
        String name =
                reference + " " + model.entity(route.from()).storage().root().name();
        Formula.Join known = joins.getOrDefault(name, new Formula.Join(route, "r" + joins.size() + "_", 0));
        joins.put(name, new Formula.Join(known.route(), known.prefix(), Math.max(table, known.lastTable())));
        return known.prefix();
    }

    private int positionOf(TableReference table, MappedEntity owner) {
        int position =
                table instanceof UnionTableReference ? 0 : owner.storage().indexOf(table.getTableId());
        if (position < 0) {
            throw refusal.apply(
                    "reads " + table.getTableId() + ", which is none of the main tables of " + owner.type());
        }
        return position;
    }
}
