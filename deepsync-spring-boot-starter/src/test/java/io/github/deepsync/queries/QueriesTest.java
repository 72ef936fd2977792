package io.github.deepsync.queries;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKeyColumn;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.annotations.Fetch;
import org.hibernate.annotations.FetchMode;
import org.hibernate.annotations.NaturalId;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.EntityGraph;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** The reads that take other ways through Hibernate than a plain query. Stories 1 and 2 have genres 1 and 2. */
class QueriesTest extends Contract {

    @Entity(name = "Genre")
    static class Genre extends Trashable {
        @NaturalId
        String code;
    }

    @Entity(name = "Story")
    static class Story extends Trashable {
        @ManyToOne(fetch = FetchType.LAZY)
        Genre lead;

        @ManyToMany
        Set<Genre> genres = new HashSet<>();

        @ManyToMany
        @JoinTable(name = "slots")
        @MapKeyColumn(name = "slot")
        Map<String, Genre> slots = new HashMap<>();

        @ElementCollection
        @Fetch(FetchMode.SUBSELECT)
        Set<String> keywords = new HashSet<>(Set.of("short"));
    }

    @Entity(name = "Medium")
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Medium extends Trashable {
        String title;
    }

    @Entity(name = "Tape")
    static class Tape extends Medium {}

    interface Stories extends JpaRepository<Story, Integer>, SoftDeleteRepository<Story, Integer> {
        @EntityGraph(attributePaths = "genres")
        Page<Story> findByIdLessThan(int id, Pageable page);

        @EntityGraph(attributePaths = "genres")
        Optional<Story> findFirstByOrderById();
    }

    @Configuration
    @EnableJpaRepositories(
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.REGEX, pattern = ".*\\.QueriesTest\\$.*"))
    static class Repositories {}

    private Stories stories;

    @BeforeEach
    void fill() {
        stories = app.bean(Stories.class);
        Genre first = with(new Genre(), 1, genre -> genre.code = "one");
        Genre second = with(new Genre(), 2, genre -> genre.code = "two");
        save(first, second);
        Stream.of(1, 2)
                .forEach(id -> save(with(new Story(), id, story -> {
                    story.genres.addAll(List.of(first, second));
                    story.slots.put("main", first);
                })));
    }

    @OnEachDatabase
    void aLimitedQueryFetchesAManyToMany() {
        Supplier<Stream<Story>> limited = () -> Stream.of(
                stories.findByIdLessThan(9, PageRequest.of(0, 1)).getContent().get(0),
                stories.findFirstByOrderById().orElseThrow());
        assertThat(limited.get().map(story -> story.genres.size())).containsExactly(2, 2);

        deepSync.delete(Genre.class, 1);

        assertThat(limited.get().map(story -> story.genres.size())).containsExactly(1, 1);
    }

    @OnEachDatabase
    void aCrossJoinLeavesDeletedRowsOut() {
        deepSync.delete(Genre.class, 1);

        assertThat(em.createQuery("select g.id from Story s cross join Genre g", Integer.class)
                        .getResultList())
                .containsExactly(2, 2);
    }

    @OnEachDatabase
    void soDoTheQuestionsThatLeaveACollectionUnloaded() {
        deepSync.delete(Genre.class, 1);
        Supplier<List<Object>> answers = () -> {
            Story story = find(Story.class, 1);
            List<Object> given = List.of(
                    Hibernate.size(story.genres),
                    Hibernate.contains(story.genres, em.getReference(Genre.class, 1)),
                    Hibernate.get(story.slots, "main") != null,
                    story.slots.containsKey("main"));
            assertThat(Hibernate.isInitialized(story.genres)).isFalse();
            return given;
        };

        tx(() -> assertThat(answers.get()).containsExactly(1, false, false, false));
        assertThat(deepSync.withDeleted(answers)).containsExactly(2, true, true, true);
    }

    @OnEachDatabase
    void rowsInTheTrashKeepASubselectCollection() {
        stories.deleteAllById(List.of(1, 2));

        tx(() -> assertThat(stories.findDeleted(Pageable.unpaged()).map(story -> story.keywords.size()))
                .containsExactly(1, 1));
    }

    @OnEachDatabase
    @SuppressWarnings({"deprecation", "removal"}) // Hibernate 6.6 has no other ways to load like this.
    void loadsByNaturalIdAndBySeveralIdsHideAsFindDoes() {
        Supplier<List<Boolean>> found = () -> {
            Session session = em.unwrap(Session.class);
            return Stream.of(
                            session.bySimpleNaturalId(Genre.class).load("one"),
                            session.bySimpleNaturalId(Genre.class).getReference("one"),
                            session
                                    .byMultipleNaturalId(Genre.class)
                                    .enableOrderedReturn(false)
                                    .multiLoad("one")
                                    .stream()
                                    .findAny()
                                    .orElse(null),
                            session.byMultipleIds(Genre.class).multiLoad(1, 2).get(0))
                    .map(Objects::nonNull)
                    .toList();
        };

        edit(Genre.class, 1, genre -> {
            em.remove(genre);
            assertThat(em.unwrap(Session.class).byMultipleIds(Genre.class).multiLoad(1))
                    .containsOnlyNulls();
        });

        tx(() -> assertThat(found.get()).containsOnly(false));
        assertThat(deepSync.withDeleted(found)).containsOnly(true);
    }

    @OnEachDatabase
    void aReferenceShowsItsDeletedRowInASubqueryToo() {
        edit(Story.class, 1, story -> story.lead = find(Genre.class, 1));
        remove(Genre.class, 1);

        assertThat(em.createQuery(
                                "select s.id from Story s where exists (select 1 from s.lead g where g.code = 'one')",
                                Integer.class)
                        .getResultList())
                .containsExactly(1);
    }

    @OnEachDatabase
    void aBulkUpdateSkipsTheDeletedRowsOfAnEntityWithSeveralTables() {
        save(with(new Tape(), 1), with(new Tape(), 2));
        remove(Tape.class, 1);

        tx(() -> em.createQuery("update Tape set title = 'erased'").executeUpdate());

        assertThat(ids("medium where title = 'erased'")).containsExactly(2);
    }

    @OnEachDatabase
    void aBulkDeleteOfOwnersClearsTheirLinksToDeletedRowsToo() {
        deepSync.delete(Genre.class, 1);

        tx(() -> em.createQuery("delete from Story where id = 1").executeUpdate());

        assertThat(count("story_genres")).isEqualTo(2);
    }
}
