package io.github.deepsync.internal.hiding;

import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.loader.ast.spi.MultiIdEntityLoader;
import org.hibernate.loader.ast.spi.MultiNaturalIdLoader;
import org.hibernate.loader.ast.spi.NaturalIdLoader;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.spi.RuntimeModelCreationContext;
import org.hibernate.persister.entity.EntityNameUse;
import org.hibernate.persister.entity.JoinedSubclassEntityPersister;
import org.hibernate.persister.entity.SingleTableEntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.spi.SqlAliasBase;
import org.hibernate.sql.ast.spi.SqlAstCreationState;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.jspecify.annotations.Nullable;

/** Hibernate's three persisters for entities. Each hands the same calls to an {@link EntityHider}. */
sealed interface HidingEntityPersister {

    EntityHider hider();

    /** For an entity in one table. */
    @SuppressWarnings({"serial", "deprecation", "removal"})
    final class SingleTable extends SingleTableEntityPersister implements HidingEntityPersister {
        private final EntityHider hider;

        SingleTable(
                PersistentClass entity,
                EntityDataAccess cache,
                NaturalIdDataAccess naturalIds,
                RuntimeModelCreationContext context,
                Hiding hiding) {
            super(entity, cache, naturalIds, context);
            hider = new EntityHider(this, hiding);
        }

        @Override
        public EntityHider hider() {
            return hider;
        }

        @Override
        public void applyWhereRestrictions(
                Consumer<Predicate> where, TableGroup rows, boolean qualified, SqlAstCreationState state) {
            super.applyWhereRestrictions(where, rows, qualified, state);
            hider.restrict(where, rows, state);
        }

        @Override
        public TableGroup createRootTableGroup(
                boolean inner,
                NavigablePath path,
                String alias,
                SqlAliasBase aliases,
                Supplier<Consumer<Predicate>> where,
                SqlAstCreationState state) {
            return hider.restrictCrossJoin(
                    where, super.createRootTableGroup(inner, path, alias, aliases, where, state), state);
        }

        @Override
        public boolean isAffectedByEnabledFetchProfiles(LoadQueryInfluencers influencers) {
            return hider.loadsDifferently(influencers) || super.isAffectedByEnabledFetchProfiles(influencers);
        }

        @Override
        protected MultiIdEntityLoader<?> buildMultiIdLoader() {
            return hider.loaders().byIds(super.buildMultiIdLoader());
        }

        @Override
        public NaturalIdLoader<?> getNaturalIdLoader() {
            return hider.loaders().byNaturalId(super.getNaturalIdLoader());
        }

        @Override
        public MultiNaturalIdLoader<?> getMultiNaturalIdLoader() {
            return hider.loaders().byNaturalIds(super.getMultiNaturalIdLoader());
        }

        @Override
        public @Nullable Object initializeLazyProperty(
                String attribute, Object instance, SharedSessionContractImplementor session) {
            return hider.loaders()
                    .lazyAttribute(
                            attribute, instance, session, super.initializeLazyProperty(attribute, instance, session));
        }

        @Override
        public void setValue(Object instance, int position, @Nullable Object value) {
            hider.loaders().fill(instance, position, value);
        }
    }

    /** For {@code JOINED} inheritance. */
    @SuppressWarnings({"serial", "deprecation", "removal"})
    final class Joined extends JoinedSubclassEntityPersister implements HidingEntityPersister {
        private final EntityHider hider;

        Joined(
                PersistentClass entity,
                EntityDataAccess cache,
                NaturalIdDataAccess naturalIds,
                RuntimeModelCreationContext context,
                Hiding hiding) {
            super(entity, cache, naturalIds, context);
            hider = new EntityHider(this, hiding);
        }

        @Override
        public void pruneForSubclasses(TableGroup rows, Map<String, EntityNameUse> uses) {
            super.pruneForSubclasses(rows, hider.withSuperclasses(uses));
        }

        @Override
        public EntityHider hider() {
            return hider;
        }

        @Override
        public void applyWhereRestrictions(
                Consumer<Predicate> where, TableGroup rows, boolean qualified, SqlAstCreationState state) {
            super.applyWhereRestrictions(where, rows, qualified, state);
            hider.restrict(where, rows, state);
        }

        @Override
        public TableGroup createRootTableGroup(
                boolean inner,
                NavigablePath path,
                String alias,
                SqlAliasBase aliases,
                Supplier<Consumer<Predicate>> where,
                SqlAstCreationState state) {
            return hider.restrictCrossJoin(
                    where, super.createRootTableGroup(inner, path, alias, aliases, where, state), state);
        }

        @Override
        public boolean isAffectedByEnabledFetchProfiles(LoadQueryInfluencers influencers) {
            return hider.loadsDifferently(influencers) || super.isAffectedByEnabledFetchProfiles(influencers);
        }

        @Override
        protected MultiIdEntityLoader<?> buildMultiIdLoader() {
            return hider.loaders().byIds(super.buildMultiIdLoader());
        }

        @Override
        public NaturalIdLoader<?> getNaturalIdLoader() {
            return hider.loaders().byNaturalId(super.getNaturalIdLoader());
        }

        @Override
        public MultiNaturalIdLoader<?> getMultiNaturalIdLoader() {
            return hider.loaders().byNaturalIds(super.getMultiNaturalIdLoader());
        }

        @Override
        public @Nullable Object initializeLazyProperty(
                String attribute, Object instance, SharedSessionContractImplementor session) {
            return hider.loaders()
                    .lazyAttribute(
                            attribute, instance, session, super.initializeLazyProperty(attribute, instance, session));
        }

        @Override
        public void setValue(Object instance, int position, @Nullable Object value) {
            hider.loaders().fill(instance, position, value);
        }
    }

    /** For {@code TABLE_PER_CLASS} inheritance. */
    @SuppressWarnings({"serial", "deprecation", "removal"})
    final class TablePerClass extends UnionSubclassEntityPersister implements HidingEntityPersister {
        private final EntityHider hider;

        TablePerClass(
                PersistentClass entity,
                EntityDataAccess cache,
                NaturalIdDataAccess naturalIds,
                RuntimeModelCreationContext context,
                Hiding hiding) {
            super(entity, cache, naturalIds, context);
            hider = new EntityHider(this, hiding);
        }

        @Override
        public EntityHider hider() {
            return hider;
        }

        @Override
        public void applyWhereRestrictions(
                Consumer<Predicate> where, TableGroup rows, boolean qualified, SqlAstCreationState state) {
            super.applyWhereRestrictions(where, rows, qualified, state);
            hider.restrict(where, rows, state);
        }

        @Override
        public TableGroup createRootTableGroup(
                boolean inner,
                NavigablePath path,
                String alias,
                SqlAliasBase aliases,
                Supplier<Consumer<Predicate>> where,
                SqlAstCreationState state) {
            return hider.restrictCrossJoin(
                    where, super.createRootTableGroup(inner, path, alias, aliases, where, state), state);
        }

        @Override
        public boolean isAffectedByEnabledFetchProfiles(LoadQueryInfluencers influencers) {
            return hider.loadsDifferently(influencers) || super.isAffectedByEnabledFetchProfiles(influencers);
        }

        @Override
        protected MultiIdEntityLoader<?> buildMultiIdLoader() {
            return hider.loaders().byIds(super.buildMultiIdLoader());
        }

        @Override
        public NaturalIdLoader<?> getNaturalIdLoader() {
            return hider.loaders().byNaturalId(super.getNaturalIdLoader());
        }

        @Override
        public MultiNaturalIdLoader<?> getMultiNaturalIdLoader() {
            return hider.loaders().byNaturalIds(super.getMultiNaturalIdLoader());
        }

        @Override
        public @Nullable Object initializeLazyProperty(
                String attribute, Object instance, SharedSessionContractImplementor session) {
            return hider.loaders()
                    .lazyAttribute(
                            attribute, instance, session, super.initializeLazyProperty(attribute, instance, session));
        }

        @Override
        public void setValue(Object instance, int position, @Nullable Object value) {
            hider.loaders().fill(instance, position, value);
        }
    }
}
