package io.github.deepsync.hiding;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.OrderColumn;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;

/** A list over a join table is edited around its deleted members, in JDBC batches, whose row counts Hibernate 6.6 checks. */
@Uses(properties = "spring.jpa.properties.hibernate.jdbc.batch_size=20")
class OrderedJoinTablesTest extends Contract {
    @Entity(name = "Song")
    static class Song extends Trashable {}

    @Entity(name = "Playlist")
    static class Playlist extends Identified {
        @ManyToMany(cascade = CascadeType.PERSIST)
        @OrderColumn(name = "place")
        List<Song> songs = new ArrayList<>();
    }

    @BeforeEach
    void fill() {
        save(with(new Playlist(), 1, list -> IntStream.rangeClosed(1, 5)
                .forEach(id -> list.songs.add(with(new Song(), id)))));
    }

    @OnEachDatabase
    void theLastOneIsTakenOutAndRemoved() {
        edit(Playlist.class, 1, list -> em.remove(list.songs.remove(4)));
        assertThat(afterRestoring(5)).containsExactly(1, 2, 3, 4, 5);
    }

    @OnEachDatabase
    void theEndThatIsCutOffHasDeletedAndLiveOnes() {
        deepSync.delete(Song.class, 2);
        edit(Playlist.class, 1, list -> {
            em.remove(list.songs.get(3));
            list.songs.subList(1, 5).clear();
        });
        assertThat(afterRestoring(2, 4)).containsExactly(1, 2, null, 4);
    }

    @OnEachDatabase
    void deletedOnesKeepTheirOrderWhenItClosesUp() {
        deepSync.deleteAll(Song.class, List.of(2, 3, 4));
        edit(Playlist.class, 1, list -> list.songs.removeIf(Objects::isNull));
        assertThat(afterRestoring(2, 3, 4)).containsExactly(1, 5, 2, 3, 4);
    }

    private List<Integer> afterRestoring(Integer... songs) {
        deepSync.restoreAll(Song.class, List.of(songs));
        return transactions.execute(status -> find(Playlist.class, 1).songs.stream()
                .map(song -> song == null ? null : song.id)
                .toList());
    }
}
