package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncListener;
import io.github.deepsync.Touch;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.UpdateTimestamp;
import org.hibernate.envers.Audited;
import org.hibernate.envers.NotAudited;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.annotation.LastModifiedBy;
import org.springframework.data.annotation.LastModifiedDate;
import org.springframework.data.domain.AuditorAware;
import org.springframework.data.jpa.domain.support.AuditingEntityListener;
import org.springframework.data.jpa.repository.config.EnableJpaAuditing;

/** With {@code touch = false}, a new value is no edit of its row. */
@Uses(
        properties = {
            "spring.jpa.properties.hibernate.cache.use_second_level_cache=true",
            "spring.jpa.properties.hibernate.cache.region.factory_class=jcache",
            "spring.jpa.properties.hibernate.cache.region_prefix=${random.uuid}",
            "spring.jpa.properties.hibernate.javax.cache.missing_cache_strategy=create"
        })
class UntouchedRowsTest extends Contract {
    private static final List<String> SEEN = new CopyOnWriteArrayList<>();
    private static volatile String user;

    @Entity(name = "Cookbook")
    static class Cookbook extends Identified {
        @Version
        int version;

        @Rollup(function = Aggregate.SUM, of = "recipes.likes", touch = false)
        int likes;

        @OneToMany(mappedBy = "cookbook")
        List<Recipe> recipes;
    }

    @Entity(name = "Recipe")
    @Audited
    @EntityListeners(AuditingEntityListener.class)
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    static class Recipe extends Identified {
        @Version
        int version;

        String title;

        @LastModifiedBy
        String modifiedBy;

        @LastModifiedDate
        Instant modifiedAt;

        @UpdateTimestamp
        Instant storedAt;

        @Rollup(function = Aggregate.COUNT, of = "reactions", touch = false)
        int likes;

        @Rollup(function = Aggregate.COUNT, of = "reactions", where = "report = true")
        int reports;

        @NotAudited
        @OneToMany(mappedBy = "recipe")
        List<Reaction> reactions;

        @NotAudited
        @Touch
        @ManyToOne(fetch = FetchType.LAZY)
        Cookbook cookbook;

        @PreUpdate
        void updating() {
            SEEN.add("callback");
        }
    }

    @Entity(name = "Reaction")
    static class Reaction extends Identified {
        boolean report;

        @ManyToOne(fetch = FetchType.LAZY)
        Recipe recipe;
    }

    @Configuration
    @EnableJpaAuditing
    static class Beans {
        @Bean
        AuditorAware<String> auditor() {
            return () -> Optional.of(user);
        }

        @Bean
        SyncListener listener() {
            return event -> {
                if (event instanceof SyncEvent.RowsChanged rows && rows.entityType() == Recipe.class) {
                    SEEN.add(rows.property() + " = " + rows.value());
                }
            };
        }
    }

    private List<Object> untouched;

    @BeforeEach
    void fill() {
        user = "cook";
        Cookbook cookbook = with(new Cookbook(), 1);
        save(cookbook, with(new Recipe(), 1, recipe -> recipe.cookbook = cookbook));
        user = "reader";
        untouched = tracesOfEdits();
        SEEN.clear();
    }

    @OnEachDatabase
    void aLikeChangesTheCountAndNothingElse() {
        tx(() -> find(Recipe.class, 1));
        tx(() -> {
            Recipe recipe = react(false);
            em.flush();
            assertThat(recipe.likes).isEqualTo(1);
        });

        assertThat(tracesOfEdits()).isEqualTo(untouched);
        assertThat(SEEN).containsExactly("likes = 1");
        assertThat(column(Integer.class, "likes", "cookbook")).containsExactly(1);
        tx(() -> assertThat(find(Recipe.class, 1).likes).isEqualTo(1));
    }

    @OnEachDatabase
    void norDoesARepair() {
        jdbc.update("update recipe set likes = 7");

        deepSync.repair();

        assertThat(column(Integer.class, "likes", "recipe")).containsExactly(0);
        assertThat(tracesOfEdits()).isEqualTo(untouched);
    }

    @OnEachDatabase
    void anotherValueOfTheSameWriteIsStillAnEdit() {
        tx(() -> react(true));

        assertThat(ids("recipe where likes = 1 and reports = 1 and version = 1 and modified_by = 'reader'"))
                .containsExactly(1);
        assertThat(SEEN).containsOnlyOnce("callback");
        assertThat(count("recipe_aud")).isEqualTo(2);
        assertThat(column(Integer.class, "version", "cookbook")).containsExactly(1);
    }

    @OnEachDatabase
    void anEditFromBeforeALikeKeepsItsCountInTheRowAndInTheCache() {
        edit(Recipe.class, 1, recipe -> {
            meanwhile(() -> react(false));
            recipe.title = "Soup";
        });

        assertThat(ids("recipe where likes = 1 and title = 'Soup'")).containsExactly(1);
        tx(() -> assertThat(find(Recipe.class, 1).likes).isEqualTo(1));
    }

    private Recipe react(boolean report) {
        Recipe recipe = find(Recipe.class, 1);
        em.persist(with(new Reaction(), 1, reaction -> {
            reaction.recipe = recipe;
            reaction.report = report;
        }));
        return recipe;
    }

    private List<Object> tracesOfEdits() {
        return List.of(
                jdbc.queryForMap("select version, modified_by, modified_at, stored_at from recipe"),
                count("recipe_aud"),
                column(Integer.class, "version", "cookbook"));
    }
}
