package io.github.deepsync.queries;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToMany;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.junit.jupiter.api.BeforeEach;

/** The shared caches serve each view its own rows. Plan 1 has perk 1. */
@Uses(
        properties = {
            "spring.jpa.properties.hibernate.cache.use_query_cache=true",
            "spring.jpa.properties.hibernate.cache.region.factory_class=jcache",
            "spring.jpa.properties.hibernate.cache.region_prefix=${random.uuid}",
            "spring.jpa.properties.hibernate.javax.cache.missing_cache_strategy=create"
        })
class CachedViewsTest extends Contract {

    @Entity(name = "Perk")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    static class Perk extends Trashable {}

    @Entity(name = "Plan")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    static class Plan extends Trashable {
        @ManyToMany(fetch = FetchType.EAGER)
        @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
        Set<Perk> perks = new HashSet<>();
    }

    @BeforeEach
    void fill() {
        Perk perk = with(new Perk(), 1);
        save(perk, with(new Plan(), 1, plan -> plan.perks.add(perk)));
    }

    @OnEachDatabase
    void whatWithDeletedLoadsIsNotServedToOthers() {
        remove(Perk.class, 1);
        emptyTheCaches();

        assertThat(deepSync.withDeleted(this::perksSeen)).containsOnly(1);
        assertThat(perksSeen()).containsOnly(0);
    }

    @OnEachDatabase
    void norTheReverse() {
        remove(Perk.class, 1);
        emptyTheCaches();

        assertThat(perksSeen()).containsOnly(0);
        assertThat(deepSync.withDeleted(this::perksSeen)).containsOnly(1);
    }

    @OnEachDatabase
    void cachedResultsFollowADelete() {
        emptyTheCaches();
        assertThat(perksSeen()).containsOnly(1);
        assertThat(app.statementsOf(this::perksSeen)).isEmpty();

        remove(Perk.class, 1);

        assertThat(perksSeen()).containsOnly(0);
    }

    private List<Integer> perksSeen() {
        return transactions.execute(status -> List.of(
                find(Plan.class, 1).perks.size(),
                cached("select id from Perk").size(),
                cached("select size(p.perks) from Plan p").get(0)));
    }

    private List<Integer> cached(String query) {
        return em.createQuery(query, Integer.class)
                .setHint("org.hibernate.cacheable", true)
                .setHint("org.hibernate.cacheMode", "NORMAL")
                .getResultList();
    }

    private void emptyTheCaches() {
        app.bean(EntityManagerFactory.class)
                .unwrap(SessionFactory.class)
                .getCache()
                .evictAllRegions();
    }
}
