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
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.search.engine.search.query.SearchResult;
import org.hibernate.search.mapper.orm.Search;
import org.hibernate.search.mapper.orm.mapping.HibernateOrmMappingConfigurationContext;
import org.hibernate.search.mapper.orm.mapping.HibernateOrmSearchMappingConfigurer;
import org.hibernate.search.mapper.pojo.mapping.definition.annotation.GenericField;
import org.hibernate.search.mapper.pojo.mapping.definition.annotation.Indexed;
import org.hibernate.search.mapper.pojo.mapping.definition.annotation.IndexedEmbedded;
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

        @IndexedEmbedded(includePaths = "open")
        @OneToMany(mappedBy = "studio")
        List<Film> films = new ArrayList<>();
    }

    @Entity(name = "Film")
    @Indexed
    static class Film extends Trashable {
        @GenericField
        @Syncable
        boolean open = true;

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
