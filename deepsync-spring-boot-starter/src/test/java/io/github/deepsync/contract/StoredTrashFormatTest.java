package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedBy;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderColumn;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.domain.AuditorAware;

/** What 0.2.0 added to the stored format, written by plain SQL: {@code long} markers, authors, and kept links. */
class StoredTrashFormatTest extends Contract {

    private static final Instant THEN = Instant.parse("2020-02-03T04:05:06.123456Z");
    private static final long MICROS = 1_580_702_706_123_456L;

    @MappedSuperclass
    abstract static class Row extends Identified {
        @DeletedBy
        String goneBy;

        @DeletedByCascade
        Boolean byCascade;
    }

    @Entity(name = "Album")
    static class Album extends Row {
        @Deleted
        long gone;

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "album_id")
        Set<Track> tracks;

        @ManyToMany
        @OrderColumn(name = "place")
        List<Genre> genres;

        @ElementCollection
        Set<String> notes;
    }

    @Entity(name = "Track")
    static class Track extends Row {
        @Deleted
        Long gone;
    }

    @Entity(name = "Genre")
    static class Genre extends Row {
        @Deleted
        Instant gone;
    }

    @Entity(name = "Review")
    static class Review extends Row {
        @SoftDeleteMarker
        long gone;

        @SyncFrom
        @ManyToOne
        Album album;
    }

    @Configuration
    static class Auditor {
        @Bean
        AuditorAware<String> auditor() {
            return () -> Optional.of("bob");
        }
    }

    /** Album 1 is deleted, with track 1 and review 1. Track 2 and genre 1 were deleted directly. Album 2 is live. */
    @BeforeEach
    void fill() {
        Stream.of(
                        "album (id, gone, gone_by, by_cascade) values (1, %1$d, 'ann', false), (2, 0, null, false)",
                        "track (id, album_id, gone, gone_by, by_cascade) values (1, 1, %1$d, 'ann', true),"
                                + " (2, 1, %1$d, 'cy', false), (3, 2, 0, null, false), (4, 2, null, null, null)",
                        "review (id, album_id, gone, gone_by, by_cascade) values (1, 1, %1$d, 'ann', true),"
                                + " (2, 2, 0, null, false)",
                        "genre (id, gone, gone_by) values (1, '2020-02-03 04:05:06', 'cy'), (2, null, null)",
                        "album_genres (album_id, genres_id, place) values (1, 1, 0), (1, 2, 1), (2, 2, 0), (2, 1, 1)",
                        "album_notes (album_id, notes) values (1, 'live')")
                .forEach(rows -> jdbc.update("insert into " + rows.formatted(MICROS)));
    }

    @OnEachDatabase
    void theDeletedRowsAreHiddenAndTellWhoDeletedThem() {
        assertThat(em.find(Album.class, 1)).isNull();
        edit(Album.class, 2, album -> {
            assertThat(album.tracks).extracting(track -> track.id).containsExactlyInAnyOrder(3, 4);
            assertThat(album.genres).extracting(genre -> genre.id).containsExactly(2);
        });
        assertThat(deepSync.withDeleted(() -> find(Album.class, 1).goneBy)).isEqualTo("ann");
        assertThat(deepSync.verify().differences(Row.class)).isZero();
    }

    @OnEachDatabase
    void aRestoreFindsTheKeptLinks() {
        deepSync.restore(Album.class, 1);
        deepSync.restore(Genre.class, 1);

        edit(Album.class, 1, album -> {
            assertThat(album.tracks).extracting(track -> track.id).containsExactly(1);
            assertThat(album.genres).extracting(genre -> genre.id).containsExactly(1, 2);
            assertThat(album.notes).containsExactly("live");
        });
        assertThat(column(String.class, "gone_by", "track")).containsExactly(null, "cy", null, null);
        assertThat(ids("review where gone = 0 and gone_by is null")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void aLongMarkerIsATimeInMicroseconds() {
        deepSync.purgeDeletedBefore(Album.class, THEN);
        assertThat(ids("album")).containsExactly(1, 2);

        deepSync.purgeDeletedBefore(Album.class, THEN.plus(1, ChronoUnit.MICROS));
        assertThat(Stream.of("album", "track", "review").map(this::ids))
                .containsExactly(List.of(2), List.of(3, 4), List.of(2));
    }

    @OnEachDatabase
    void aDeleteStoresTheSameValues() {
        long before = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
        remove(Album.class, 2);
        long after = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());

        String justNow = " where gone_by = 'bob' and gone between " + before + " and " + after;
        assertThat(ids("album" + justNow + " and not by_cascade")).containsExactly(2);
        assertThat(ids("track" + justNow + " and by_cascade and album_id = 2")).containsExactly(3, 4);
        assertThat(ids("review" + justNow + " and by_cascade and album_id = 2")).containsExactly(2);
        assertThat(count("album_genres where album_id = 2")).isEqualTo(2);
    }
}
