package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PostPersist;
import jakarta.persistence.Transient;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.hibernate.Hibernate;
import org.hibernate.annotations.SQLInsert;
import org.hibernate.jdbc.Expectation;
import org.junit.jupiter.api.BeforeEach;

/** Roll-ups over a join table. Each large parent starts 1,000 too high, which a recount would correct and a delta keeps. */
@Uses(properties = "deepsync.rollups.recount-up-to=3")
class LinkDifferencesTest extends Contract {
    @Entity(name = "Recipe")
    static class Recipe extends Identified {
        @Version
        int version;

        @Rollup(function = Aggregate.COUNT, of = "fans")
        int likes;

        @Rollup(function = Aggregate.SUM, of = "fans.karma")
        int karma;

        @ManyToMany(mappedBy = "liked")
        Set<Reader> fans = new HashSet<>();
    }

    @Entity(name = "Reader")
    static class Reader extends Trashable {
        int karma;

        @ManyToMany
        @JoinTable(
                name = "liking",
                joinColumns = @JoinColumn(name = "reader_id"),
                inverseJoinColumns = @JoinColumn(name = "recipe_id"))
        Set<Recipe> liked = new HashSet<>();
    }

    @Entity(name = "Playlist")
    static class Playlist extends Identified {
        @Rollup(function = Aggregate.SUM, of = "songs.seconds")
        int seconds;

        @Rollup(function = Aggregate.MAX, of = "songs.seconds")
        Integer longest;

        @ManyToMany
        List<Song> songs = new ArrayList<>();
    }

    @Entity(name = "Chart")
    static class Chart extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "songs")
        int size;

        @ManyToMany
        Set<Song> songs = new HashSet<>();
    }

    @Entity(name = "Mix")
    static class Mix extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "songs")
        int size;

        @ManyToMany
        @SQLInsert(
                sql = "insert into mix_songs (mix_id, songs_id) values (?, ?) on conflict do nothing",
                verify = Expectation.None.class)
        Set<Song> songs = new HashSet<>();
    }

    @Entity(name = "Song")
    static class Song extends Identified {
        int seconds;

        @Transient
        Runnable afterInsert = () -> {};

        @PostPersist
        void inserted() {
            afterInsert.run();
        }
    }

    @Entity(name = "Club")
    static class Club extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "members")
        int size;

        @ManyToMany
        @JoinTable(
                name = "seat",
                joinColumns = @JoinColumn(name = "club_id"),
                inverseJoinColumns = @JoinColumn(name = "reader_id"))
        List<Reader> members = new ArrayList<>();
    }

    @Entity(name = "Choir")
    static class Choir extends Club {}

    @Entity(name = "Seat")
    static class Seat {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Integer id;

        @ManyToOne(fetch = FetchType.LAZY)
        Club club;

        @ManyToOne(fetch = FetchType.LAZY)
        Reader reader;
    }

    @BeforeEach
    void fill() {
        tx(() -> {
            List<Recipe> recipes = List.of(with(new Recipe(), 1), with(new Recipe(), 2));
            recipes.forEach(em::persist);
            IntStream.rangeClosed(1, 8)
                    .forEach(id -> em.persist(with(new Reader(), id, reader -> {
                        reader.karma = id;
                        reader.liked.addAll(recipes.subList(0, id == 1 ? 2 : id <= 6 ? 1 : 0));
                    })));
        });
        jdbc.update("update recipe set likes = likes + 1000, karma = karma + 1000");
    }

    @OnEachDatabase
    void everyKindOfChangeMovesALargeParentAndCorrectsASmallOne() {
        edit(Reader.class, 7, reader -> reader.liked.addAll(List.of(find(Recipe.class, 1), find(Recipe.class, 2))));
        assertThat(totals()).containsExactly("1007 1028", "2 8");
        edit(Reader.class, 2, reader -> reader.liked.clear());
        assertThat(totals()).containsExactly("1006 1026", "2 8");
        edit(Reader.class, 1, reader -> reader.karma = 11);
        assertThat(totals()).containsExactly("1006 1036", "2 18");
        remove(Reader.class, 7);
        assertThat(totals()).containsExactly("1005 1029", "1 11");
        deepSync.restore(Reader.class, 7);
        assertThat(totals()).containsExactly("1006 1036", "2 18");
        tx(() -> em.persist(with(new Reader(), 9, reader -> {
            reader.karma = 100;
            reader.liked.add(em.getReference(Recipe.class, 1));
        })));
        assertThat(totals()).containsExactly("1007 1136", "2 18");
    }

    @OnEachDatabase
    void aRowThatChangesAsItLosesItsLinkTakesAwayWhatItGaveBefore() {
        edit(Reader.class, 3, reader -> {
            reader.karma = 50;
            reader.liked.clear();
        });
        assertThat(totals().get(0)).isEqualTo("1005 1018");
    }

    @OnEachDatabase
    void aLinkThatAnotherTransactionHasRemovedIsTakenOffOnce() {
        tx(() -> {
            Set<Recipe> liked = find(Reader.class, 3).liked;
            assertThat(liked).hasSize(1);
            meanwhile(() -> find(Reader.class, 3).liked.clear());
            liked.clear();
        });
        assertThat(totals().get(0)).isEqualTo("1005 1018");
    }

    @OnEachDatabase
    void aLinkThatTheSessionNeverSawIsTakenOffToo() {
        edit(Reader.class, 1, reader -> reader.liked.remove(find(Recipe.class, 1)));
        tx(() -> {
            Set<Recipe> liked = find(Reader.class, 1).liked;
            assertThat(liked).hasSize(1);
            meanwhile(() -> find(Reader.class, 1).liked.add(find(Recipe.class, 1)));
            liked.clear();
        });
        assertThat(totals()).containsExactly("5 20", "0 0");
    }

    @OnEachDatabase
    void aListCountsARowAsOftenAsItHoldsIt() {
        addSongs(5);
        tx(() -> em.persist(with(new Playlist(), 1, list -> IntStream.rangeClosed(1, 5)
                .forEach(id -> list.songs.add(find(Song.class, id))))));
        jdbc.update("update playlist set seconds = seconds + 1000");
        edit(Playlist.class, 1, list -> list.songs.addAll(List.of(find(Song.class, 5), find(Song.class, 5))));
        assertThat(find(Playlist.class, 1).seconds).isEqualTo(1025);
        edit(Song.class, 5, song -> song.seconds = 10);
        assertThat(find(Playlist.class, 1).seconds).isEqualTo(1040);
        edit(Playlist.class, 1, list -> list.songs.removeIf(song -> song.seconds == 10));
        assertThat(find(Playlist.class, 1).seconds).isEqualTo(1010);
        assertThat(find(Playlist.class, 1).longest).isEqualTo(4);
    }

    @OnEachDatabase
    void ofALargeSetOnlyTheLinksThatChangeAreRead() {
        fillChart();
        List<String> statements = app.statementsOf(() -> edit(Chart.class, 1, chart -> {
            chart.songs.remove(find(Song.class, 1));
            chart.songs.addAll(List.of(find(Song.class, 151), find(Song.class, 152)));
        }));
        assertThat(statements)
                .filteredOn(sql -> sql.contains("from chart_songs l"))
                .hasSize(2)
                .allMatch(sql -> sql.contains("and l.songs_id"));
        assertThat(find(Chart.class, 1).size).isEqualTo(1151);
    }

    @OnEachDatabase
    void whatACallbackAddsToALargeSetDuringTheFlushCounts() {
        fillChart();
        edit(Chart.class, 1, chart -> {
            Song late = find(Song.class, 152);
            chart.songs.add(find(Song.class, 151));
            em.persist(with(new Song(), 200, song -> song.afterInsert = () -> chart.songs.add(late)));
        });
        assertThat(count("chart_songs")).isEqualTo(152);
        assertThat(find(Chart.class, 1).size).isEqualTo(1152);
    }

    @OnEachDatabase
    void aLinkThatIsAnEntityMovesTheTotalToo() {
        save(with(new Club(), 1));
        tx(() -> IntStream.rangeClosed(1, 5).forEach(reader -> seat(1, reader)));
        jdbc.update("update club set size = size + 1000");
        tx(() -> seat(1, 6));
        tx(() -> seat(1, 6));
        remove(Seat.class, ids("seat").get(0));
        assertThat(find(Club.class, 1).size).isEqualTo(1006);
    }

    @OnEachDatabase
    void aLinkThatIsInsertedBeforeTheFlushWritesTheCollectionIsNotLost() {
        save(with(new Club(), 1));
        tx(() -> IntStream.rangeClosed(1, 5).forEach(reader -> seat(1, reader)));
        for (boolean loadedFirst : List.of(false, true)) {
            edit(Club.class, 1, club -> {
                if (loadedFirst) {
                    Hibernate.initialize(club.members);
                }
                seat(1, 6);
                club.members.add(find(Reader.class, 7));
            });
            assertThat(find(Club.class, 1).size).isEqualTo(count("seat"));
        }
    }

    @OnEachDatabase
    void aPurgeLowersTheTotalsOfEverySubclass() {
        save(with(new Club(), 1), with(new Choir(), 2));
        tx(() -> IntStream.of(1, 2).forEach(club -> IntStream.of(7, 8).forEach(reader -> seat(club, reader))));
        deepSync.purge(Reader.class, 7);
        assertThat(column(Integer.class, "size", "club")).containsExactly(1, 1);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void anInsertThatLeavesOutALinkWhichIsThereAlreadyAddsNothing() {
        addSongs(6);
        save(with(new Mix(), 1));
        edit(
                Mix.class,
                1,
                mix -> mix.songs.addAll(
                        em.createQuery("from Song where id <= 5", Song.class).getResultList()));
        edit(Mix.class, 1, mix -> {
            assertThat(mix.songs).hasSize(5);
            meanwhile(() -> find(Mix.class, 1).songs.add(find(Song.class, 6)));
            mix.songs.add(find(Song.class, 6));
        });
        assertThat(find(Mix.class, 1).size).isEqualTo(6);
    }

    private void seat(int club, int reader) {
        Seat seat = new Seat();
        seat.club = em.getReference(Club.class, club);
        seat.reader = em.getReference(Reader.class, reader);
        em.persist(seat);
    }

    private void fillChart() {
        addSongs(152);
        tx(() -> em.persist(with(
                new Chart(),
                1,
                chart -> chart.songs.addAll(
                        em.createQuery("from Song where id <= 150", Song.class).getResultList()))));
        jdbc.update("update chart set size = size + 1000");
    }

    private void addSongs(int count) {
        save(IntStream.rangeClosed(1, count)
                .mapToObj(id -> with(new Song(), id, song -> song.seconds = id))
                .toArray());
    }

    private List<String> totals() {
        return column(String.class, "concat(likes, ' ', karma)", "recipe");
    }
}
