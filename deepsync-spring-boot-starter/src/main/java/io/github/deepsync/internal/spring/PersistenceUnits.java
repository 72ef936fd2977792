package io.github.deepsync.internal.spring;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.autoconfigure.DeepSyncProperties;
import io.github.deepsync.internal.runtime.Installation;
import jakarta.persistence.EntityManagerFactory;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.SessionFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.orm.jpa.EntityManagerFactoryInfo;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.util.function.SingletonSupplier;

/** The factories that DeepSync is in. They are looked up on first use, so that a deferred bootstrap stays deferred. */
public final class PersistenceUnits {

    private final ListableBeanFactory beans;
    private final Installation installation;
    private final Supplier<List<PersistenceUnit>> units = SingletonSupplier.of(this::find);

    PersistenceUnits(ListableBeanFactory beans, Installation installation) {
        this.beans = beans;
        this.installation = installation;
    }

    List<PersistenceUnit> all() {
        return units.get();
    }

    /** One unit for each data source. Spring cannot open two JPA transactions on the same. */
    List<PersistenceUnit> onePerDataSource() {
        Set<Object> seen = new HashSet<>();
        return all().stream()
                .filter(unit -> seen.add(
                        unit.factory() instanceof EntityManagerFactoryInfo info && info.getDataSource() != null
                                ? info.getDataSource()
                                : unit))
                .toList();
    }

    PersistenceUnit managing(Class<?> type) {
        List<PersistenceUnit> candidates =
                all().stream().filter(unit -> unit.manages(type)).toList();
        if (candidates.isEmpty()) {
            throw new InvalidSyncRequestException(
                    type.getName() + " is not an entity of a persistence unit that uses DeepSync."
                            + " Pass an entity class, and check that some entity of its unit has a DeepSync annotation.");
        }
        if (candidates.size() == 1) {
            return candidates.get(0);
        }
        List<PersistenceUnit> active = candidates.stream()
                .filter(unit -> unit.currentSession().isPresent())
                .toList();
        if (active.size() != 1) {
            throw new InvalidSyncRequestException(type.getName() + " is an entity of several factories, "
                    + candidates.stream().map(PersistenceUnit::name).toList()
                    + ". Call DeepSync within a transaction of the one that is meant.");
        }
        return active.get(0);
    }

    void requireEnabled() {
        if (!beans.getBean(DeepSyncProperties.class).isEnabled()) {
            throw new InvalidSyncRequestException(
                    "DeepSync is switched off by deepsync.enabled=false. Switch it on to use this operation.");
        }
    }

    private List<PersistenceUnit> find() {
        List<PersistenceUnit> found = new ArrayList<>();
        beans.getBeansOfType(EntityManagerFactory.class).forEach((name, factory) -> {
            EntityManagerFactory inner =
                    factory instanceof EntityManagerFactoryInfo info ? info.getNativeEntityManagerFactory() : factory;
            if (inner instanceof SessionFactory hibernate) {
                installation
                        .unitOf(hibernate)
                        .ifPresent(
                                sync -> found.add(new PersistenceUnit(name, factory, transactionsOf(factory), sync)));
            }
        });
        return List.copyOf(found);
    }

    @SuppressWarnings("ReferenceEquality")
    private PlatformTransactionManager transactionsOf(EntityManagerFactory factory) {
        return beans.getBeansOfType(PlatformTransactionManager.class).values().stream()
                .filter(manager -> manager instanceof JpaTransactionManager jpa
                        ? jpa.getEntityManagerFactory() == factory
                        : manager.getClass().getSimpleName().contains("Jta"))
                .findFirst()
                .orElseGet(() -> new JpaTransactionManager(factory));
    }
}
