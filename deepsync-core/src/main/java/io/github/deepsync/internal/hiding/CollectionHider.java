package io.github.deepsync.internal.hiding;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.schema.Column;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.hibernate.TransientObjectException;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.collection.AbstractCollectionPersister;
import org.hibernate.sql.ast.spi.SqlAstCreationState;
import org.hibernate.sql.ast.tree.from.PluralTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.jspecify.annotations.Nullable;

/** Keeps deleted elements, and those whose link entity is deleted, out of one collection.
 *
 * @param restriction the application's own on the collection's table
 */
@SuppressWarnings({"deprecation", "removal"}) // Hibernate still asks these questions through its older types.
record CollectionHider(
        AbstractCollectionPersister persister, @Nullable String restriction, Hiding hiding) {

    private static final String LINK = "deepsync_link";

    /** A bulk delete of owners asks for restrictions too, with another kind of table group. It must clear all their links. */
    void restrict(Consumer<Predicate> where, TableGroup rows, SqlAstCreationState state) {
        if (rows instanceof PluralTableGroup collection
                && EntityHider.writesSql(state)
                && View.of(state.getLoadQueryInfluencers()) != View.ALL) {
            elements().ifPresent(elements -> where.accept(elements.isLive(collection.getElementTableGroup())));
            links().ifPresent(links -> where.accept(links.isLive(rows.getPrimaryTableReference())));
            // Hibernate puts the conditions on the last join from the join table, and drops that if nothing else needs
            // it.
            rows.getTableGroupJoins().forEach(join -> join.getJoinedGroup().getPrimaryTableReference());
        }
    }

    /** What {@code Hibernate.size} gives for a collection that is not loaded. A list ends at its last live element. */
    int size(Object owner, SharedSessionContractImplementor session) {
        PluralAttributeMapping mapping = persister.getAttributeMapping();
        CollectionClassification kind =
                mapping.getMappedType().getCollectionSemantics().getCollectionClassification();
        String size = kind == CollectionClassification.LIST || kind == CollectionClassification.ARRAY
                ? "max("
                        + read(MarkerConditions.columnsOf(mapping.getIndexDescriptor())
                                .get(0)) + ") + "
                        + (1 - Math.max(0, mapping.getIndexMetadata().getListIndexBase()))
                : "count(*)";
        return ask(size, owner, List.of(), statement -> {}, session);
    }

    boolean hasElement(Object owner, Object element, SharedSessionContractImplementor session) {
        List<String> conditions =
                elementColumns().stream().map(column -> column + " = ?").toList();
        int position = persister.getKeyColumnNames().length + 1;
        try {
            return ask(
                            "count(*)",
                            owner,
                            conditions,
                            statement -> persister.getElementType().nullSafeSet(statement, element, position, session),
                            session)
                    > 0;
        } catch (TransientObjectException neverSaved) {
            return false;
        }
    }

    /** The statement that Hibernate keeps for this is that of the usual view. */
    @Nullable
    Object elementAt(Object owner, Object index, SharedSessionContractImplementor session) {
        return HibernateInternals.loadElement(persister.getAttributeMapping(), owner, index, session);
    }

    private int ask(
            String what, Object owner, List<String> more, Binder binder, SharedSessionContractImplementor session) {
        List<String> conditions = new ArrayList<>();
        MarkerConditions.columnsOf(
                        persister.getAttributeMapping().getKeyDescriptor().getKeyPart())
                .forEach(column -> conditions.add(read(column) + " = ?"));
        conditions.addAll(more);
        if (restriction != null && !restriction.isBlank()) {
            conditions.add("(" + restriction + ")");
        }
        if (View.of(session) != View.ALL) {
            elements().map(this::isOfLiveElement).ifPresent(conditions::add);
            links().ifPresent(links -> conditions.add(links.isLive(LINK)));
        }
        String sql = "select " + what + " from " + persister.getTableName() + " " + LINK + " where "
                + String.join(" and ", conditions);
        JdbcCoordinator jdbc = session.getJdbcCoordinator();
        PreparedStatement statement = jdbc.getStatementPreparer().prepareStatement(sql);
        try {
            persister.getKeyType().nullSafeSet(statement, owner, 1, session);
            binder.bind(statement);
            ResultSet row = jdbc.getResultSetReturn().extract(statement, sql);
            return row.next() ? row.getInt(1) : 0;
        } catch (SQLException failure) {
            throw session.getJdbcServices()
                    .getSqlExceptionHelper()
                    .convert(failure, "could not look into the collection " + persister.getRole(), sql);
        } finally {
            jdbc.getLogicalConnection().getResourceRegistry().release(statement);
            jdbc.afterStatementExecution();
        }
    }

    private String isOfLiveElement(MarkerConditions elements) {
        return elements.refersToLive(
                elementColumns(),
                persister.getAttributeMapping().getElementDescriptor() instanceof EntityAssociationMapping element
                        ? MarkerConditions.columnsOf(
                                element.getForeignKeyDescriptor().getTargetPart())
                        : elements.idColumns());
    }

    private List<String> elementColumns() {
        return persister.getAttributeMapping().getElementDescriptor() instanceof EntityAssociationMapping element
                ? MarkerConditions.columnsOf(element.getForeignKeyDescriptor().getKeyPart()).stream()
                        .map(CollectionHider::read)
                        .toList()
                : Arrays.stream(persister.getElementColumnNames())
                        .map(column -> LINK + "." + column)
                        .toList();
    }

    private static String read(SelectableMapping column) {
        return Column.of(LINK, column).read(LINK);
    }

    private Optional<MarkerConditions> elements() {
        return Optional.ofNullable(EntityHider.conditionsOf(persister.getElementPersister()));
    }

    private Optional<MarkerConditions> links() {
        return Optional.ofNullable(hiding.linkEntityOf(persister.getRole()))
                .map(persister.getFactory().getMappingMetamodel()::getEntityDescriptor)
                .map(EntityHider::conditionsOf);
    }

    private interface Binder {
        void bind(PreparedStatement statement) throws SQLException;
    }
}
