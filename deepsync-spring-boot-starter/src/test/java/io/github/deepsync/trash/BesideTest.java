package io.github.deepsync.trash;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.TenantId;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.envers.Audited;
import org.hibernate.envers.NotAudited;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** {@code @Deleted} beside the rest of Hibernate: inheritance, filters, tenants, caches, Envers and open sessions. */
@Uses(
        properties = {
            "spring.jpa.properties.hibernate.cache.use_second_level_cache=true",
            "spring.jpa.properties.hibernate.cache.use_query_cache=true",
            "spring.jpa.properties.hibernate.cache.region.factory_class=jcache",
            "spring.jpa.properties.hibernate.cache.region_prefix=${random.uuid}",
            "spring.jpa.properties.hibernate.javax.cache.missing_cache_strategy=create"
        })
class BesideTest extends Contract {
    private static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "a");

    @MappedSuperclass
    @Audited
    abstract static class Base {
        @Id
        int id;

        @Deleted
        boolean gone;

        @DeletedByCascade
        boolean byCascade;
    }

    @Entity(name = "Zoo")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    static class Zoo extends Base {
        @SyncTo
        @OneToMany(mappedBy = "zoo")
        @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
        List<Keeper> keepers;

        @SyncTo
        @OneToMany(mappedBy = "zoo", fetch = FetchType.EAGER)
        Set<Cat> cats;

        @SyncTo
        @OneToMany(mappedBy = "zoo")
        List<Oak> oaks;

        @SyncTo
        @OneToMany(mappedBy = "zoo")
        List<Van> vans;
    }

    @Entity(name = "Keeper")
    @Audited
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    @FilterDef(name = "senior", defaultCondition = "id < 2")
    @Filter(name = "senior")
    static class Keeper extends Base {
        @TenantId
        String tenant;

        @NotAudited
        @ManyToOne(fetch = FetchType.LAZY)
        Zoo zoo;
    }

    @Entity(name = "Animal")
    static class Animal extends Base {}

    @Entity(name = "Cat")
    static class Cat extends Animal {
        @ManyToOne(fetch = FetchType.LAZY)
        Zoo zoo;
    }

    @Entity(name = "Plant")
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Plant extends Base {}

    @Entity(name = "Oak")
    static class Oak extends Plant {
        @ManyToOne(fetch = FetchType.LAZY)
        Zoo zoo;
    }

    @Entity(name = "Vehicle")
    @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
    abstract static class Vehicle extends Base {}

    @Entity(name = "Van")
    static class Van extends Vehicle {
        @ManyToOne(fetch = FetchType.LAZY)
        Zoo zoo;
    }

    @Configuration
    static class Tenancy {
        @Bean
        static BeanPostProcessor resolver() {
            return App.hibernateSettings(
                    Map.of("hibernate.tenant_identifier_resolver", new CurrentTenantIdentifierResolver<String>() {
                        @Override
                        public String resolveCurrentTenantIdentifier() {
                            return TENANT.get();
                        }

                        @Override
                        public boolean validateExistingCurrentSessions() {
                            return false;
                        }
                    }));
        }
    }

    @BeforeEach
    void fill() {
        TENANT.remove();
        Zoo zoo = row(new Zoo(), 1, unused -> {});
        save(zoo);
        Stream.of(1, 2)
                .forEach(id -> save(
                        row(new Keeper(), id, each -> each.zoo = zoo),
                        row(new Cat(), id, each -> each.zoo = zoo),
                        row(new Oak(), id, each -> each.zoo = zoo),
                        row(new Van(), id, each -> each.zoo = zoo)));
    }

    @OnEachDatabase
    void everyKindOfInheritanceHidesAndRestoresThoughTheCachesAreWarm() {
        assertThat(seen()).containsOnly(2);

        Stream.of(Keeper.class, Animal.class, Plant.class, Vehicle.class)
                .forEach(type -> tx(() -> em.remove(em.getReference(type, 1))));
        assertThat(seen()).containsOnly(1);
        assertThat(deepSync.withDeleted(this::seen)).containsOnly(2);
        assertThat(seen()).containsOnly(1);

        remove(Zoo.class, 1);
        assertThat(Stream.of(Zoo.class, Keeper.class, Cat.class, Plant.class, Vehicle.class)
                        .map(type -> (Object) em.find(type, type == Zoo.class ? 1 : 2)))
                .containsOnlyNulls();

        deepSync.restore(Zoo.class, 1);
        assertThat(seen()).containsOnly(1);
    }

    @OnEachDatabase
    void filtersAndTenantsStillApply() {
        remove(Keeper.class, 2);
        Supplier<Integer> keepers = () ->
                em.createQuery("from Keeper", Keeper.class).getResultList().size();

        assertThat(deepSync.withDeleted(() -> {
                    em.unwrap(Session.class).enableFilter("senior");
                    return keepers.get();
                }))
                .isOne();
        TENANT.set("b");
        assertThat(deepSync.withDeleted(keepers)).isZero();
    }

    @OnEachDatabase
    void enversRecordsTheDeleteAsAnUpdate() {
        remove(Keeper.class, 1);
        remove(Zoo.class, 1);

        assertThat(ids("keeper_aud where revtype = 1 and gone")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void aSessionThatOutlivesItsTransactionsHidesAgainAfterWithDeleted() {
        EntityManagerFactory factory = app.bean(EntityManagerFactory.class);
        try (EntityManager view = factory.createEntityManager()) {
            TransactionSynchronizationManager.bindResource(factory, new EntityManagerHolder(view));
            remove(Keeper.class, 1);
            assertThat(deepSync.withDeleted(() -> em.find(Keeper.class, 1))).isNotNull();
            assertThat(em.find(Keeper.class, 1)).isNull();
            assertThat(find(Zoo.class, 1).keepers).hasSize(1);
        } finally {
            TransactionSynchronizationManager.unbindResource(factory);
        }
    }

    private List<Integer> seen() {
        return transactions.execute(status -> {
            Zoo zoo = find(Zoo.class, 1);
            Stream<Integer> queried = Stream.of("Keeper", "Animal", "Cat", "Plant", "Oak", "Vehicle", "Van")
                    .map(name -> em.createQuery("select id from " + name, Integer.class)
                            .setHint("org.hibernate.cacheable", true)
                            .getResultList()
                            .size());
            return Stream.concat(
                            Stream.of(zoo.keepers, zoo.cats, zoo.oaks, zoo.vans).map(Collection::size), queried)
                    .toList();
        });
    }

    private static <T extends Base> T row(T entity, int id, Consumer<T> setUp) {
        entity.id = id;
        setUp.accept(entity);
        return entity;
    }
}
