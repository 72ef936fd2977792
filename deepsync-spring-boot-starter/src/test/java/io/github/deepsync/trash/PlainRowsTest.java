package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.TransientObjectException;
import org.hibernate.annotations.SoftDelete;
import org.junit.jupiter.api.BeforeEach;

/** Removes entities that have none of DeepSync's annotations, and that no edge reaches. */
class PlainRowsTest extends Contract {

    @Entity(name = "Genre")
    static class Genre extends Identified {}

    @Entity(name = "Album")
    static class Album extends Trashable {
        @ManyToOne
        Genre genre;

        @ManyToOne
        Studio studio;

        @ManyToMany
        Set<Genre> influences = new HashSet<>();

        @OneToMany(mappedBy = "album", cascade = CascadeType.ALL)
        Set<Sleeve> sleeves = new HashSet<>();
    }

    @Entity(name = "Studio")
    @SoftDelete
    static class Studio extends Identified {}

    @Entity(name = "Sleeve")
    static class Sleeve extends Identified {
        @ManyToOne
        Album album;
    }

    @Entity(name = "Singer")
    static class Singer extends Identified {
        @OneToOne(mappedBy = "singer", cascade = CascadeType.ALL)
        Portrait portrait;

        @OneToMany(mappedBy = "singer", cascade = CascadeType.ALL, fetch = FetchType.EAGER)
        Set<Award> awards = new HashSet<>();
    }

    @Entity(name = "Portrait")
    static class Portrait extends Identified {
        @OneToOne
        Singer singer;
    }

    @Entity(name = "Award")
    static class Award extends Identified {
        @ManyToOne
        Singer singer;
    }

    @BeforeEach
    void fill() {
        Genre genre = with(new Genre(), 1);
        save(genre, with(new Album(), 1, album -> {
            album.genre = genre;
            album.influences.add(genre);
        }));
        save(with(new Singer(), 1, singer -> {
            singer.portrait = with(new Portrait(), 1, portrait -> portrait.singer = singer);
            singer.awards.add(with(new Award(), 1, award -> award.singer = singer));
        }));
    }

    @OnEachDatabase
    void oneMayGoInTheSameTransactionAsTheRowsThatReferToIt() {
        edit(Album.class, 1, album -> {
            assertThat(album.influences).hasSize(1);
            em.remove(album);
            em.remove(album.genre);
        });

        assertThat(count("genre") + count("album_influences")).isZero();
        assertThat(ids("album where deleted_at is not null and genre_id is null"))
                .containsExactly(1);
    }

    @OnEachDatabase
    void aLiveRowStillMayNotReferToARemovedOne() {
        Studio studio = with(new Studio(), 1);
        save(studio, with(new Album(), 2, album -> album.studio = studio));

        failure(TransientObjectException.class, () -> edit(Album.class, 2, album -> em.remove(album.studio)));

        assertThat(ids("studio where not deleted")).containsExactly(1);
    }

    @OnEachDatabase
    void aDeletedOwnerDoesNotSaveItsRemovedChildrenAgain() {
        jdbc.update("insert into sleeve (id, album_id) values (1, 1)");

        edit(Album.class, 1, album -> {
            album.sleeves.forEach(em::remove);
            em.remove(album);
        });

        assertThat(ids("sleeve")).isEmpty();
    }

    @OnEachDatabase
    void aReferenceIsRemovedThoughItsOwnerCascadesPersist() {
        tx(() -> em.remove(em.getReference(Portrait.class, 1)));
        tx(() -> em.remove(em.getReference(Award.class, 1)));

        assertThat(count("portrait") + count("award")).isZero();
        assertThat(count("singer")).isOne();
    }

    @OnEachDatabase
    void anOwnerThatTheApplicationHasLoadedStillTakesTheRemoveBack() {
        edit(Singer.class, 1, singer -> em.remove(em.getReference(Portrait.class, 1)));

        assertThat(count("portrait")).isOne();
    }
}
