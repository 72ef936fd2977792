package io.github.deepsync.internal.hiding;

import io.github.deepsync.internal.bridge.HibernateInternals;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.hibernate.persister.entity.EntityNameUse;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.sqm.sql.SqmToSqlAstConverter;
import org.hibernate.query.sqm.tree.from.SqmCrossJoin;
import org.hibernate.query.sqm.tree.from.SqmFrom;
import org.hibernate.query.sqm.tree.select.SqmQuerySpec;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.spi.AbstractSqlAstWalker;
import org.hibernate.sql.ast.spi.SqlAstCreationState;
import org.hibernate.sql.ast.spi.SqlAstProcessingState;
import org.hibernate.sql.ast.spi.SqlAstQueryNodeProcessingState;
import org.hibernate.sql.ast.spi.SqlAstQueryPartProcessingState;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.from.LazyTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.jspecify.annotations.Nullable;

/** Decides, for each place where Hibernate reads an entity's table, which of its rows it is to see. */
final class EntityHider {

    private final AbstractEntityPersister persister;
    private final Hiding hiding;
    private final @Nullable MarkerConditions conditions;
    private final HidingLoaders loaders;

    EntityHider(AbstractEntityPersister persister, Hiding hiding) {
        this.persister = persister;
        this.hiding = hiding;
        Hiding.Marked marked = hiding.markedOf(persister.getRootEntityName());
        this.conditions = marked == null ? null : new MarkerConditions(persister, marked);
        this.loaders = new HidingLoaders(persister, hiding, marked != null);
    }

    /** Null if the entity has no {@code @Deleted}. */
    static @Nullable MarkerConditions conditionsOf(@Nullable EntityPersister persister) {
        return persister instanceof HidingEntityPersister hiding ? hiding.hider().conditions : null;
    }

    /** Whether Hibernate is writing SQL here. It also builds table groups to read the results of the application's. */
    static boolean writesSql(@Nullable SqlAstCreationState state) {
        return state instanceof SqmToSqlAstConverter || HibernateInternals.isLoader(state);
    }

    HidingLoaders loaders() {
        return loaders;
    }

    void restrict(Consumer<Predicate> where, @Nullable TableGroup rows, SqlAstCreationState state) {
        if (conditions == null || rows == null || !writesSql(state) || MarkerConditions.areRivals(rows)) {
            return;
        }
        View view = View.of(state.getLoadQueryInfluencers());
        // In a correlated subquery Hibernate 7 passes a reference off as its entity, but not the group behind it.
        TableGroup joined = rows instanceof LazyTableGroup lazy ? lazy.getTableGroup() : rows;
        if (joined.getModelPart() instanceof EntityAssociationMapping reference
                && reference instanceof AttributeMapping) {
            // Some loaders keep one statement for all views, so the session hides the partner that a loader finds.
            if (state instanceof SqmToSqlAstConverter && view != View.ALL && hiding.hidesPartner(reference)) {
                where.accept(conditions.isLive(rows));
            } else if (!writesOwnTableOnMySql(state)) {
                conditions.wins(rows, joinColumnsOf(reference), state).ifPresent(where);
            }
        } else if (HibernateInternals.isLoader(state)) {
            conditions.wins(rows, lookupColumnsOf(state), state).ifPresent(where);
        } else if (view == View.LIVE) {
            where.accept(conditions.isLive(rows));
        }
    }

    /** Hibernate asks for no restrictions in a cross join. */
    TableGroup restrictCrossJoin(
            @Nullable Supplier<Consumer<Predicate>> where, TableGroup rows, SqlAstCreationState state) {
        if (conditions != null
                && where != null
                && state instanceof SqmToSqlAstConverter query
                && View.of(state.getLoadQueryInfluencers()) == View.LIVE
                && query.getCurrentSqmQueryPart() instanceof SqmQuerySpec<?> select
                && select.getFromClause().getRoots().stream()
                        .anyMatch(root -> crossJoins(root, rows.getNavigablePath()))) {
            where.get().accept(conditions.isLive(rows));
        }
        return rows;
    }

    /** Whether the statements that Hibernate keeps for loading the entity, with what it joins, are those of another view. */
    boolean loadsDifferently(LoadQueryInfluencers influencers) {
        return View.of(influencers) == View.ALL
                && (persister.hasSubclasses()
                        || Arrays.stream(persister.getPropertyTypes())
                                .anyMatch(type -> type.isAssociationType() || type.isComponentType())
                        || persister.getIdentifierType().isComponentType());
    }

    /** Hibernate drops the join of a superclass's table unless it knows of a use, and the conditions here may be one. */
    Map<String, EntityNameUse> withSuperclasses(Map<String, EntityNameUse> uses) {
        Map<String, EntityNameUse> all = new HashMap<>(uses);
        for (EntityMappingType level = persister;
                conditions != null && level != null;
                level = level.getSuperMappingType()) {
            all.putIfAbsent(level.getEntityName(), EntityNameUse.EXPRESSION);
        }
        return all;
    }

    /** MySQL and MariaDB refuse a bulk statement that has joins, and a subquery on the table that it writes. */
    private boolean writesOwnTableOnMySql(SqlAstCreationState state) {
        SqlAstProcessingState statement = state.getCurrentProcessingState();
        while (statement != null && statement.getParentState() != null) {
            statement = statement.getParentState();
        }
        return persister.getFactory().getJdbcServices().getDialect() instanceof MySQLDialect
                && statement instanceof SqlAstQueryNodeProcessingState bulk
                && !(statement instanceof SqlAstQueryPartProcessingState)
                && bulk.getFromClause().getRoots().stream()
                        .anyMatch(target -> target.getModelPart() instanceof EntityMappingType entity
                                && entity.getEntityPersister()
                                        .getRootEntityName()
                                        .equals(persister.getRootEntityName()));
    }

    private static boolean crossJoins(SqmFrom<?, ?> from, NavigablePath path) {
        return (from instanceof SqmCrossJoin && from.getNavigablePath().equals(path))
                || from.getSqmJoins().stream().anyMatch(join -> crossJoins(join, path));
    }

    /** The entity's columns by which a reference joins it. */
    private static List<SelectableMapping> joinColumnsOf(EntityAssociationMapping reference) {
        ForeignKeyDescriptor key = reference.getForeignKeyDescriptor();
        return MarkerConditions.columnsOf(
                reference.getSideNature() == ForeignKeyDescriptor.Nature.KEY ? key.getTargetPart() : key.getKeyPart());
    }

    /** The columns by which a loader looks the row up. One that goes by natural id adds its condition only afterwards. */
    private List<SelectableMapping> lookupColumnsOf(SqlAstCreationState state) {
        Predicate lookup = state.getCurrentProcessingState() instanceof SqlAstQueryPartProcessingState select
                        && select.getInflightQueryPart() instanceof QuerySpec query
                ? query.getWhereClauseRestrictions()
                : null;
        Set<String> names = new HashSet<>();
        if (lookup != null) {
            lookup.accept(new AbstractSqlAstWalker() {
                @Override
                public void visitColumnReference(ColumnReference column) {
                    names.add(column.getColumnExpression());
                }
            });
        }
        List<SelectableMapping> id = MarkerConditions.columnsOf(persister.getIdentifierMapping());
        if (names.isEmpty()) {
            return persister.hasNaturalIdentifier() ? MarkerConditions.columnsOf(persister.getNaturalIdMapping()) : id;
        }
        return Stream.concat(id.stream(), MarkerConditions.columnsOf(persister).stream())
                .filter(column -> names.remove(column.getSelectionExpression()))
                .toList();
    }
}
