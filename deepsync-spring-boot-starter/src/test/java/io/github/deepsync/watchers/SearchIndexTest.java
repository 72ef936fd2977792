package io.github.deepsync.watchers;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.search.engine.search.query.SearchResult;
import org.hibernate.search.mapper.orm.Search;
import org.hibernate.search.mapper.orm.mapping.HibernateOrmMappingConfigurationContext;
import org.hibernate.search.mapper.orm.mapping.HibernateOrmSearchMappingConfigurer;
import org.hibernate.search.mapper.pojo.bridge.RoutingBridge;
import org.hibernate.search.mapper.pojo.bridge.runtime.RoutingBridgeRouteContext;
import org.hibernate.search.mapper.pojo.mapping.definition.annotation.GenericField;
import org.hibernate.search.mapper.pojo.mapping.definition.annotation.Indexed;
import org.hibernate.search.mapper.pojo.mapping.definition.annotation.IndexedEmbedded;
import org.hibernate.search.mapper.pojo.route.DocumentRoutes;
import org.junit.jupiter.api.BeforeEach;

/** After a commit, the indexes of Hibernate Search agree with the database. Three rows are more than a batch here. */
@Uses(
        properties = {
            "deepsync.batch-size=2",
            "spring.jpa.properties.hibernate.search.enabled=true",
            "spring.jpa.properties.hibernate.search.backend.directory.type=local-heap",
            "spring.jpa.properties.hibernate.search.indexing.plan.synchronization.strategy=sync",
            "spring.jpa.properties.hibernate.search.mapping.configurer=io.github.deepsync.watchers.SearchIndexTest$OwnMapping"
        })
public class SearchIndexTest extends Contract {
    @Entity(name = "Studio")
    @Indexed
    static class Studio extends Trashable {
        @Syncable
        boolean open = true;

        @GenericField
        @Rollup(function = Aggregate.COUNT, of = "films")
        int filmCount;

        @GenericField
        @Rollup(function = Aggregate.SUM, of = "films.viewers", touch = false)
        int viewers;

        @IndexedEmbedded(includePaths = "reel")
        @OneToMany(mappedBy = "studio")
        List<Film> films = new ArrayList<>();
    }

    @Entity(name = "Film")
    @Indexed
    static class Film extends Trashable {
        @GenericField
        @Syncable
        boolean open = true;

        @GenericField
        int reel;

        int viewers;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Studio studio;

        @ManyToOne(fetch = FetchType.LAZY)
        Genre genre;
    }

    /** No annotation of DeepSync's leads to it. */
    @Entity(name = "Genre")
    @Indexed
    static class Genre extends Identified {
        @IndexedEmbedded(includePaths = "open")
        @OneToMany(mappedBy = "genre")
        List<Film> films = new ArrayList<>();
    }

    @Entity(name = "Poster")
    @Indexed
    @SQLDelete(sql = "update poster set gone = true where id = ?")
    @SQLRestriction("gone = false")
    static class Poster extends Identified {
        @SoftDeleteMarker
        boolean gone;

        @DeletedByCascade
        boolean byCascade;

        int width = 70;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Studio studio;
    }

    /** No attribute shows that it is deleted. */
    @Entity(name = "Trailer")
    @Indexed
    @SoftDelete
    static class Trailer extends Identified {
        @DeletedByCascade
        boolean byCascade;

        @GenericField
        int seconds = 90;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Studio studio;
    }

    /** Its restriction has nothing to do with its marker, so queries go on showing a deleted one. */
    @Entity(name = "Review")
    @Indexed
    @SQLRestriction("spam = false")
    static class Review extends Identified {
        @GenericField
        boolean spam;

        @SoftDeleteMarker
        boolean gone;
    }

    /** The application's own configurer keeps drafts out of the index. */
    @Entity(name = "Script")
    @Indexed
    static class Script extends Trashable {
        @GenericField
        int pages = 120;

        boolean draft;
    }

    @Entity(name = "Cinema")
    @Indexed
    static class Cinema extends Identified {
        @IndexedEmbedded(includePaths = "seats")
        @OneToMany(mappedBy = "cinema", fetch = FetchType.EAGER)
        Set<Screening> screenings = new HashSet<>();

        @IndexedEmbedded(includePaths = "seats")
        @OneToOne(mappedBy = "openedAt", orphanRemoval = true)
        Screening premiere;
    }

    @Entity(name = "Screening")
    static class Screening extends Trashable {
        @GenericField
        int seats = 200;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Studio studio;

        @ManyToOne
        Cinema cinema;

        @OneToOne
        Cinema openedAt;
    }

    @Entity(name = "Prop")
    static class Prop extends Trashable {
        @Syncable
        boolean open = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Studio studio;
    }

    /** The application's own configurer. */
    public static class OwnMapping implements HibernateOrmSearchMappingConfigurer {
        @Override
        public void configure(HibernateOrmMappingConfigurationContext context) {
            context.programmaticMapping().type(Poster.class).property("width").genericField();
            context.programmaticMapping().type(Script.class).indexed().routingBinder(binding -> {
                binding.dependencies().use("draft");
                binding.bridge(Script.class, new NoDrafts());
            });
        }
    }

    static class NoDrafts implements RoutingBridge<Script> {
        @Override
        public void route(DocumentRoutes routes, Object id, Script script, RoutingBridgeRouteContext context) {
            if (script.draft) {
                routes.notIndexed();
            } else {
                routes.addRoute();
            }
        }

        @Override
        public void previousRoutes(DocumentRoutes routes, Object id, Script script, RoutingBridgeRouteContext context) {
            routes.addRoute();
        }
    }

    @BeforeEach
    void fill() {
        Search.mapping(app.bean(EntityManagerFactory.class))
                .scope(Object.class)
                .workspace()
                .purge();
        tx(() -> {
            Studio studio = with(new Studio(), 1);
            Genre genre = with(new Genre(), 1);
            Stream.of(
                            studio,
                            genre,
                            with(new Poster(), 1, poster -> poster.studio = studio),
                            with(new Trailer(), 1, trailer -> trailer.studio = studio),
                            with(new Prop(), 1, prop -> prop.studio = studio))
                    .forEach(em::persist);
            for (int id = 1; id <= 5; id++) {
                Film film = with(new Film(), id);
                film.reel = id;
                film.studio = studio;
                film.genre = genre;
                studio.films.add(film);
                genre.films.add(film);
                em.persist(film);
            }
        });
    }

    @OnEachDatabase
    void aValueReachesTheIndexAndTheDocumentsThatEmbedIt() {
        edit(Studio.class, 1, studio -> studio.open = false);
        assertThat(hits(Film.class, "open", false)).containsExactly(1, 2, 3, 4, 5);
        assertThat(hits(Genre.class, "films.open", true)).isEmpty();
        assertThat(hits(Genre.class, "films.open", false)).containsExactly(1);
    }

    @OnEachDatabase
    void aRemovedRowIsNeitherFoundNorCountedAndLowersItsParentsCount() {
        assertThat(hits(Studio.class, "filmCount", 5)).containsExactly(1);
        remove(Film.class, 2);
        assertThat(hits(Film.class, "open", true)).containsExactly(1, 3, 4, 5);
        assertThat(hits(Studio.class, "filmCount", 4)).containsExactly(1);
    }

    @OnEachDatabase
    void whatGoesWithADeleteLeavesTheIndexAndReturnsWithTheRestore() {
        remove(Studio.class, 1);
        assertThat(hits(Studio.class, "filmCount", 5)).isEmpty();
        assertThat(hits(Film.class, "open", true)).isEmpty();
        assertThat(hits(Genre.class, "films.open", true)).isEmpty();
        assertThat(hits(Poster.class, "width", 70)).isEmpty();
        assertThat(hits(Trailer.class, "seconds", 90)).isEmpty();
        deepSync.restore(Studio.class, 1);
        assertThat(hits(Studio.class, "filmCount", 5)).containsExactly(1);
        assertThat(hits(Film.class, "open", true)).hasSize(5);
        assertThat(hits(Genre.class, "films.open", true)).containsExactly(1);
        assertThat(hits(Poster.class, "width", 70)).containsExactly(1);
        assertThat(hits(Trailer.class, "seconds", 90)).containsExactly(1);
    }

    @OnEachDatabase
    void purgedRowsLeaveTheIndex() {
        deepSync.purge(Studio.class, 1);
        assertThat(hits(Studio.class, "filmCount", 5)).isEmpty();
        assertThat(hits(Film.class, "open", true)).isEmpty();
        assertThat(hits(Genre.class, "films.open", true)).isEmpty();
    }

    @OnEachDatabase
    void anEditOfADeletedRowDoesNotBringItBack() {
        deepSync.delete(Studio.class, 1);
        tx(() -> deepSync.withDeleted(() -> find(Film.class, 1).open = false));
        assertThat(hits(Film.class, "open", false)).isEmpty();
        assertThat(hits(Studio.class, "filmCount", 5)).isEmpty();
    }

    @OnEachDatabase
    void aParentsDocumentFollowsEveryDeleteAndRestoreOfOneTransaction() {
        tx(() -> Stream.of(1, 2, 3).forEach(id -> deepSync.delete(Film.class, id)));
        assertThat(reelsInStudio()).containsExactly(4, 5);
        tx(() -> Stream.of(1, 3).forEach(id -> deepSync.restore(Film.class, id)));
        assertThat(reelsInStudio()).containsExactly(1, 3, 4, 5);
        tx(() -> Stream.of(4, 5).forEach(id -> em.remove(find(Film.class, id))));
        assertThat(reelsInStudio()).containsExactly(1, 3);
    }

    @OnEachDatabase
    void alsoIfTheApplicationHasLoadedTheCollectionAndClearsTheSession() {
        edit(Studio.class, 1, studio -> {
            assertThat(studio.films).hasSize(5);
            deepSync.delete(Film.class, 2);
            em.flush();
            em.clear();
        });
        assertThat(reelsInStudio()).containsExactly(1, 3, 4, 5);
    }

    @OnEachDatabase
    void anOwnerThatIsDeletedAfterOneOfItsRowsStaysOutOfTheIndex() {
        edit(Studio.class, 1, studio -> {
            assertThat(studio.films).hasSize(5);
            deepSync.delete(Film.class, 2);
            deepSync.delete(Studio.class, 1);
        });
        assertThat(reelsInStudio()).isEmpty();
    }

    @OnEachDatabase
    void alsoIfItIsIndexedWhileDeletedRowsAreVisible() {
        deepSync.delete(Film.class, 2);
        tx(() -> deepSync.withDeleted(() -> {
            find(Film.class, 1).reel = 3;
            em.flush();
            return null;
        }));
        assertThat(reelsInStudio()).containsExactly(3, 4, 5);
    }

    @OnEachDatabase
    void anEagerCollectionAndAHiddenPartnerLetGoOfADeletedRow() {
        tx(() -> {
            Cinema cinema = with(new Cinema(), 1);
            Screening matinee = with(new Screening(), 1);
            matinee.studio = find(Studio.class, 1);
            matinee.cinema = cinema;
            cinema.screenings.add(matinee);
            cinema.premiere = with(new Screening(), 2, screening -> screening.openedAt = cinema);
            Stream.of(cinema, matinee, cinema.premiere).forEach(em::persist);
        });
        deepSync.delete(Studio.class, 1);
        assertThat(hits(Cinema.class, "screenings.seats", 200)).isEmpty();
        deepSync.delete(Screening.class, 2);
        assertThat(hits(Cinema.class, "premiere.seats", 200)).isEmpty();

        deepSync.restore(Studio.class, 1);
        assertThat(hits(Cinema.class, "screenings.seats", 200)).containsExactly(1);
        deepSync.restore(Screening.class, 2);
        assertThat(hits(Cinema.class, "premiere.seats", 200)).containsExactly(1);
    }

    @OnEachDatabase
    void theApplicationsOwnRoutingStaysInCharge() {
        save(with(new Script(), 1), with(new Script(), 2, script -> script.draft = true));
        assertThat(hits(Script.class, "pages", 120)).containsExactly(1);
    }

    @OnEachDatabase
    void aMarkedRowThatQueriesStillShowStaysAHit() {
        save(with(new Review(), 1));
        deepSync.delete(Review.class, 1);
        assertThat(hits(Review.class, "spam", false)).containsExactly(1);
    }

    @OnEachDatabase
    void aValueThatIsNoEditIsIndexedToo() {
        edit(Film.class, 1, film -> film.viewers = 40);
        assertThat(hits(Studio.class, "viewers", 40)).containsExactly(1);
    }

    @OnEachDatabase
    void aPreviewLeavesTheIndexAlone() {
        assertThat(deepSync.preview(() -> deepSync.delete(Studio.class, 1)).count(Film.class))
                .isEqualTo(5);
        assertThat(hits(Film.class, "open", true)).hasSize(5);
    }

    @OnEachDatabase
    void aTypeThatIsNotIndexedIsStillWrittenWithoutBeingRead() {
        assertThat(app.statementsOf(() -> edit(Studio.class, 1, studio -> studio.open = false)))
                .filteredOn(sql -> sql.contains(" prop "))
                .singleElement()
                .asString()
                .doesNotContain("select", "returning");
    }

    private List<Integer> reelsInStudio() {
        return Stream.of(1, 2, 3, 4, 5)
                .filter(reel -> !hits(Studio.class, "films.reel", reel).isEmpty())
                .toList();
    }

    /** The ids come from the index alone, so a row that could not be loaded would show. */
    private List<Integer> hits(Class<?> type, String field, Object value) {
        SearchResult<Integer> result = transactions.execute(status -> Search.session(em)
                .search(type)
                .select(f -> f.id(Integer.class))
                .where(f -> f.match().field(field).matching(value))
                .fetchAll());
        assertThat(result.total().hitCount()).isEqualTo(result.hits().size());
        return result.hits().stream().sorted().toList();
    }
}
