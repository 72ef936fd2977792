package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hibernate.Session;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.hibernate.annotations.SQLRestriction;
import org.junit.jupiter.api.BeforeEach;

@Uses(
        properties = {
            "spring.jpa.properties.hibernate.cache.use_second_level_cache=true",
            "spring.jpa.properties.hibernate.cache.use_query_cache=true",
            "spring.jpa.properties.hibernate.cache.region.factory_class=jcache",
            "spring.jpa.properties.hibernate.cache.region_prefix=${random.uuid}",
            "spring.jpa.properties.hibernate.javax.cache.missing_cache_strategy=create"
        })
class CachesTest extends Contract {
    @Entity(name = "Owner")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    static class Owner extends Deletable {
        @Syncable
        boolean active = true;

        @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
        @SyncTo
        @OneToMany(mappedBy = "owner")
        List<Article> articles = new ArrayList<>();
    }

    @Entity(name = "Article")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    @NaturalIdCache
    @SQLRestriction("deleted_at is null")
    static class Article extends Deletable {
        @NaturalId
        String slug;

        @Syncable
        boolean active = true;

        @ManyToOne(fetch = FetchType.LAZY)
        Owner owner;
    }

    @Entity(name = "Draft")
    @Cache(usage = CacheConcurrencyStrategy.NONSTRICT_READ_WRITE)
    static class Draft extends Identified {
        @Syncable
        boolean active = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Owner owner;
    }

    /** Only queries over it are cached. */
    @Entity(name = "Clipping")
    static class Clipping extends Identified {
        @Syncable
        boolean active = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Owner owner;
    }

    private static final List<Object> LIVE = List.of(true, true, 1, 1, 1, true);

    @BeforeEach
    void fillAndWarm() throws InterruptedException {
        Owner owner = with(new Owner(), 1);
        Article article = with(new Article(), 1, each -> each.owner = owner);
        article.slug = "first";
        save(
                owner,
                article,
                with(new Draft(), 1, draft -> draft.owner = owner),
                with(new Clipping(), 1, clipping -> clipping.owner = owner));
        app.bean(EntityManagerFactory.class).getCache().evictAll();
        assertThat(read()).isEqualTo(LIVE);
        assertThat(app.statementsOf(this::read)).as("served from the caches").isEmpty();
    }

    @OnEachDatabase
    void noCacheServesAnOldValue() {
        edit(Owner.class, 1, owner -> owner.active = false);
        assertThat(read()).containsExactly(false, false, 1, 0, 0, false);
    }

    @OnEachDatabase
    void noCacheServesADeletedRowNorHidesARestoredOne() {
        edit(Owner.class, 1, owner -> owner.deletedAt = Instant.now());
        assertThat(read()).containsExactly(null, null, 0, 0, 1, true);
        deepSync.restore(Owner.class, 1);
        assertThat(read()).isEqualTo(LIVE);
    }

    @OnEachDatabase
    void othersDoNotSeeTheNewValueBeforeTheCommitNorAfterARollback() {
        transactions.executeWithoutResult(status -> {
            find(Owner.class, 1).active = false;
            em.flush();
            em.clear();
            assertThat(read()).containsExactly(false, false, 1, 0, 0, false);
            meanwhile(() -> assertThat(read()).isEqualTo(LIVE));
            status.setRollbackOnly();
        });
        assertThat(read()).isEqualTo(LIVE);
    }

    @OnEachDatabase
    void whatOthersReadBeforeTheCommitIsNotServedAfterIt() {
        edit(Owner.class, 1, owner -> {
            owner.active = false;
            em.flush();
            meanwhile(this::read);
        });
        assertThat(read()).containsExactly(false, false, 1, 0, 0, false);
    }

    /** The article by id, by natural id, in a collection and by query; then the clipping and the draft. */
    private List<Object> read() {
        return transactions.execute(status -> Arrays.asList(
                activity(em.find(Article.class, 1)),
                activity(em.unwrap(Session.class)
                        .bySimpleNaturalId(Article.class)
                        .load("first")),
                find(Owner.class, 1).articles.size(),
                cached("select id from Article where active"),
                cached("select id from Clipping where active"),
                find(Draft.class, 1).active));
    }

    private int cached(String query) {
        return em.createQuery(query, Integer.class)
                .setHint("org.hibernate.cacheable", true)
                .getResultList()
                .size();
    }

    private static Boolean activity(Article article) {
        return article == null ? null : article.active;
    }
}
