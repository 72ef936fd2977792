package io.github.deepsync.internal.hiding;

import java.util.function.Consumer;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.spi.RuntimeModelCreationContext;
import org.hibernate.persister.collection.BasicCollectionPersister;
import org.hibernate.persister.collection.OneToManyPersister;
import org.hibernate.persister.collection.mutation.RemoveCoordinatorStandard;
import org.hibernate.sql.ast.spi.SqlAstCreationState;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.jspecify.annotations.Nullable;

/** Hibernate's two persisters for collections of entities. Each hands the same calls to a {@link CollectionHider}. */
final class HidingCollectionPersisters {

    private HidingCollectionPersisters() {}

    /** The elements hold the key of their owner. */
    @SuppressWarnings("serial")
    static final class ByForeignKey extends OneToManyPersister {
        private final CollectionHider hider;

        ByForeignKey(
                org.hibernate.mapping.Collection collection,
                @Nullable CollectionDataAccess cache,
                RuntimeModelCreationContext context,
                Hiding hiding) {
            super(collection, cache, context);
            hider = new CollectionHider(this, collection.getWhere(), hiding);
        }

        @Override
        public void applyWhereRestrictions(
                Consumer<Predicate> where, TableGroup rows, boolean qualified, SqlAstCreationState state) {
            super.applyWhereRestrictions(where, rows, qualified, state);
            hider.restrict(where, rows, state);
        }

        /** Has an outer join nest the join table and the elements, so that a hidden element leaves no row behind. */
        @Override
        public boolean hasWhereRestrictions() {
            return true;
        }

        @Override
        public boolean isAffectedByEnabledFetchProfiles(LoadQueryInfluencers influencers) {
            return View.of(influencers) == View.ALL || super.isAffectedByEnabledFetchProfiles(influencers);
        }

        @Override
        public int getSize(Object owner, SharedSessionContractImplementor session) {
            return hider.size(owner, session);
        }

        @Override
        public boolean elementExists(Object owner, Object element, SharedSessionContractImplementor session) {
            return hider.hasElement(owner, element, session);
        }

        @Override
        public boolean indexExists(Object owner, Object index, SharedSessionContractImplementor session) {
            return hider.elementAt(owner, index, session) != null;
        }

        @Override
        public @Nullable Object getElementByIndex(
                Object owner, Object index, SharedSessionContractImplementor session, Object instance) {
            return View.of(session) == View.ALL
                    ? hider.elementAt(owner, index, session)
                    : super.getElementByIndex(owner, index, session, instance);
        }
    }

    /** A join table holds the keys of both. */
    @SuppressWarnings("serial")
    static final class ByJoinTable extends BasicCollectionPersister {
        private final CollectionHider hider;

        ByJoinTable(
                org.hibernate.mapping.Collection collection,
                @Nullable CollectionDataAccess cache,
                RuntimeModelCreationContext context,
                Hiding hiding) {
            super(collection, cache, context);
            hider = new CollectionHider(this, collection.getWhere(), hiding);
        }

        @Override
        public void applyWhereRestrictions(
                Consumer<Predicate> where, TableGroup rows, boolean qualified, SqlAstCreationState state) {
            super.applyWhereRestrictions(where, rows, qualified, state);
            hider.restrict(where, rows, state);
        }

        /** Has an outer join nest the join table and the elements, so that a hidden element leaves no row behind. */
        @Override
        public boolean hasWhereRestrictions() {
            return true;
        }

        @Override
        public boolean isAffectedByEnabledFetchProfiles(LoadQueryInfluencers influencers) {
            return View.of(influencers) == View.ALL || super.isAffectedByEnabledFetchProfiles(influencers);
        }

        @Override
        public int getSize(Object owner, SharedSessionContractImplementor session) {
            return hider.size(owner, session);
        }

        @Override
        public boolean elementExists(Object owner, Object element, SharedSessionContractImplementor session) {
            return hider.hasElement(owner, element, session);
        }

        @Override
        public boolean indexExists(Object owner, Object index, SharedSessionContractImplementor session) {
            return hider.elementAt(owner, index, session) != null;
        }

        @Override
        public @Nullable Object getElementByIndex(
                Object owner, Object index, SharedSessionContractImplementor session, Object instance) {
            return View.of(session) == View.ALL
                    ? hider.elementAt(owner, index, session)
                    : super.getElementByIndex(owner, index, session, instance);
        }

        @Override
        public void remove(Object owner, SharedSessionContractImplementor session) {
            String statement =
                    getRemoveCoordinator() instanceof RemoveCoordinatorStandard plain ? plain.getSqlString() : null;
            hider.hiding().removeLinks(session, this, owner, statement, () -> super.remove(owner, session));
        }
    }
}
