package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Touch;
import io.github.deepsync.TouchedBy;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.UpdateTimestamp;
import org.junit.jupiter.api.BeforeEach;

class TouchTest extends Contract {
    @Entity(name = "Cookbook")
    static class Cookbook extends Identified {
        @UpdateTimestamp
        Instant modifiedAt;
    }

    @Entity(name = "Recipe")
    @FilterDef(name = "english")
    @Filter(name = "english", condition = "locale = 'en'")
    static class Recipe extends Deletable {
        @Version
        int version;

        String locale = "en";

        @Touch
        @ManyToOne(fetch = FetchType.LAZY)
        Cookbook cookbook;

        @TouchedBy
        @OneToMany
        @JoinColumn(name = "recipe_id")
        List<Direction> directions = new ArrayList<>();
    }

    @Entity(name = "Direction")
    static class Direction extends Deletable {
        String text;
    }

    @Entity(name = "Ingredient")
    static class Ingredient extends Identified {
        String name;

        @ElementCollection
        Set<String> allergens = new HashSet<>();

        @Touch
        @ManyToMany
        Set<Recipe> recipes = new HashSet<>();
    }

    @Entity(name = "Reply")
    static class Reply extends Identified {
        @Version
        int version;

        String text;

        @Touch
        @ManyToOne(fetch = FetchType.LAZY)
        Reply answered;
    }

    @BeforeEach
    void fill() {
        Cookbook cookbook = with(new Cookbook(), 1);
        Recipe english = with(new Recipe(), 1, recipe -> recipe.cookbook = cookbook);
        Recipe french = with(new Recipe(), 2, recipe -> recipe.locale = "fr");
        english.directions.addAll(List.of(with(new Direction(), 1), with(new Direction(), 2)));
        save(
                cookbook,
                english.directions.get(0),
                english.directions.get(1),
                english,
                french,
                with(new Recipe(), 3),
                with(new Ingredient(), 1, ingredient -> ingredient.recipes.addAll(List.of(english, french))));
        jdbc.update("update recipe set version = 0");
    }

    @OnEachDatabase
    void aChildWithNoFieldThatPointsBackTouchesItsParentOnce() {
        tx(() -> Stream.of(1, 2).forEach(id -> find(Direction.class, id).text = "Stir"));
        assertThat(versions()).containsExactly(1, 0, 0);
    }

    @OnEachDatabase
    void touchesChain() {
        jdbc.update("update cookbook set modified_at = '2001-01-01 00:00:00'");
        tx(() -> {
            Cookbook cookbook = find(Cookbook.class, 1);
            find(Direction.class, 1).text = "Stir";
            em.flush();
            assertThat(cookbook.modifiedAt).isAfter("2002-01-01T00:00:00Z");
        });
        assertThat(ids("cookbook where modified_at > '2002-01-01'")).containsExactly(1);
    }

    @OnEachDatabase
    void aFilterHidesNothing() {
        edit(Ingredient.class, 1, ingredient -> {
            em.unwrap(Session.class).enableFilter("english");
            ingredient.name = "Salt";
        });
        assertThat(versions()).containsExactly(1, 1, 0);
    }

    @OnEachDatabase
    void insertsLinksUnlinksAndDeletesTouch() {
        tx(() -> em.persist(with(new Ingredient(), 2, ingredient -> ingredient.recipes.add(find(Recipe.class, 3)))));
        assertThat(versions()).containsExactly(0, 0, 1);
        edit(Ingredient.class, 2, ingredient -> ingredient.recipes = new HashSet<>(Set.of(find(Recipe.class, 2))));
        assertThat(versions()).containsExactly(0, 1, 2);
        remove(Ingredient.class, 2);
        assertThat(versions()).containsExactly(0, 2, 2);
        deepSync.delete(Direction.class, 1);
        deepSync.restore(Direction.class, 1);
        remove(Direction.class, 2);
        assertThat(versions()).containsExactly(3, 2, 2);
    }

    @OnEachDatabase
    void aChangeToAnElementCollectionTouches() {
        edit(Ingredient.class, 1, ingredient -> ingredient.allergens.add("nuts"));
        assertThat(versions()).containsExactly(1, 1, 0);
    }

    @OnEachDatabase
    void aRowThatTheApplicationUpdatesGetsOneVersion() {
        edit(Recipe.class, 1, recipe -> {
            recipe.locale = "de";
            find(Direction.class, 1).text = "Stir";
        });
        assertThat(versions()).containsExactly(1, 0, 0);
    }

    @OnEachDatabase
    void touchesEndInACycle() {
        Reply first = with(new Reply(), 1);
        Reply second = with(new Reply(), 2, reply -> reply.answered = first);
        save(first, second, with(new Reply(), 3, reply -> reply.answered = second));
        jdbc.update("update reply set answered_id = 3 where id = 1");
        edit(Reply.class, 3, reply -> reply.text = "Edited");
        assertThat(column(Integer.class, "version", "reply")).containsExactly(1, 1, 1);
    }

    private List<Integer> versions() {
        return column(Integer.class, "version", "recipe");
    }
}
