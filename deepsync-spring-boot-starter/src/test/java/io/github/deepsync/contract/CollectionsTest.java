package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.OrderColumn;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLRestriction;
import org.junit.jupiter.api.BeforeEach;

/** Links that the application edits in the flush that also removes their rows, and links that are there twice. */
class CollectionsTest extends Contract {

    @Entity(name = "Team")
    static class Team extends Identified {}

    @Entity(name = "Licence")
    static class Licence extends Identified {}

    @Entity(name = "Song")
    @SQLDelete(sql = "update song set deleted_at = current_timestamp where id = ?")
    @SQLRestriction("deleted_at is null")
    static class Song extends Deletable {}

    @Entity(name = "Player")
    static class Player extends Deletable {
        @SyncFrom(onDelete = DeleteRule.PURGE)
        @ManyToMany
        Set<Team> teams = new HashSet<>();

        @SyncFrom(onDelete = DeleteRule.RESTRICT)
        @ManyToMany
        Set<Licence> licences = new HashSet<>();
    }

    @Entity(name = "Playlist")
    static class Playlist extends Deletable {
        @SyncFrom
        @ManyToMany
        @OrderColumn(name = "place")
        List<Song> songs = new ArrayList<>();

        @Rollup(function = Aggregate.COUNT, of = "songs")
        int size;
    }

    @BeforeEach
    void fill() {
        Team team = with(new Team(), 1);
        Licence licence = with(new Licence(), 1);
        List<Song> songs = List.of(with(new Song(), 1), with(new Song(), 2), with(new Song(), 3));
        save(songs.toArray());
        save(
                team,
                licence,
                with(new Player(), 1, player -> {
                    player.teams.add(team);
                    player.licences.add(licence);
                }),
                with(new Playlist(), 1, playlist -> playlist.songs.addAll(songs)));
    }

    @OnEachDatabase
    void aTargetThatLetsGoOfItsSourceBeforeTheRemoveIsNeitherDeletedNorInTheWay() {
        edit(Player.class, 1, player -> {
            List<Object> sources = List.of(
                    player.teams.iterator().next(), player.licences.iterator().next());
            player.teams.clear();
            player.licences.clear();
            sources.forEach(em::remove);
        });

        assertThat(ids("player where deleted_at is null")).containsExactly(1);
        assertThat(count("team") + count("licence")).isZero();
    }

    @OnEachDatabase
    void aRowThatIsTakenOutOfAListAndRemovedLeavesNoGap() {
        edit(Playlist.class, 1, playlist -> em.remove(playlist.songs.remove(1)));

        assertThat(songs()).containsExactly(1, 3);
        assertThat(find(Playlist.class, 1).size).isEqualTo(2);
    }

    @OnEachDatabase
    void aRowThatIsRemovedAndLeftInAListKeepsItsPlaceForTheRestore() {
        edit(Playlist.class, 1, playlist -> em.remove(playlist.songs.get(1)));

        assertThat(songs()).containsExactly(1, 2, 3);
        assertThat(ids("playlist where size = 2")).containsExactly(1);
    }

    @OnEachDatabase
    void aRowThatIsInAListTwiceCountsTwice() {
        edit(Playlist.class, 1, playlist -> playlist.songs.add(playlist.songs.get(0)));
        assertThat(find(Playlist.class, 1).size).isEqualTo(4);

        edit(Playlist.class, 1, playlist -> playlist.songs.remove(3));
        assertThat(find(Playlist.class, 1).size).isEqualTo(3);
    }

    private List<Integer> songs() {
        return jdbc.queryForList("select songs_id from playlist_songs order by place", Integer.class);
    }
}
