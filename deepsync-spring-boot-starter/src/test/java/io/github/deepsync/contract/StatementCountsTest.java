package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.springframework.transaction.annotation.Isolation;

/** The statements of the benchmark's small transactions, Hibernate's own among them. None depends on the size of a parent. */
@Uses(properties = "spring.jpa.properties.hibernate.jdbc.batch_size=50")
class StatementCountsTest extends Contract {
    @Entity(name = "Recipe")
    static class Recipe extends Identified {
        @Version
        int version;

        @Rollup(function = Aggregate.COUNT, of = "fans")
        int likes;

        @ManyToMany(mappedBy = "liked")
        Set<Reader> fans = new HashSet<>();
    }

    @Entity(name = "Reader")
    static class Reader extends Identified {
        @ManyToMany
        Set<Recipe> liked = new HashSet<>();
    }

    @Entity(name = "Bin")
    static class Bin extends Identified {
        @Version
        int version;

        int stock;

        @Rollup(function = Aggregate.SUM, of = "children.total", plus = "stock")
        long total;

        @ManyToOne(fetch = FetchType.LAZY)
        Bin parent;

        @OneToMany(mappedBy = "parent")
        List<Bin> children = new ArrayList<>();
    }

    @Entity(name = "Topic")
    static class Topic extends Identified {
        @Version
        int version;

        int bonus;

        @Rollup(function = Aggregate.COUNT, of = "votes")
        int n;

        @Rollup(function = Aggregate.SUM, of = "votes.points", plus = "bonus")
        long points;

        @OneToMany(mappedBy = "topic")
        List<Vote> votes = new ArrayList<>();
    }

    @Entity(name = "Vote")
    static class Vote extends Identified {
        int points = 1;

        @ManyToOne(fetch = FetchType.LAZY)
        Topic topic;
    }

    @Entity(name = "Buyer")
    static class Buyer extends Identified {
        @Rollup(function = Aggregate.SUM, of = "purchases.total")
        long spent;

        @OneToMany(mappedBy = "buyer")
        List<Purchase> purchases = new ArrayList<>();
    }

    @Entity(name = "Purchase")
    static class Purchase extends Identified {
        @Rollup(function = Aggregate.SUM, of = "articles.price")
        long total;

        @ManyToOne(fetch = FetchType.LAZY)
        Buyer buyer;

        @OneToMany(mappedBy = "purchase")
        List<Article> articles = new ArrayList<>();
    }

    @Entity(name = "Article")
    static class Article extends Identified {
        long price = 1;

        @ManyToOne(fetch = FetchType.LAZY)
        Purchase purchase;
    }

    @Entity(name = "Album")
    static class Album extends Trashable {}

    @Entity(name = "Photo")
    static class Photo extends Trashable {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Album album;
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void aLike() {
        save(with(new Recipe(), 1));
        sql(
                "insert into reader (id) select n from " + app.server.numbers(410),
                "insert into reader_liked (fans_id, liked_id) select id, 1 from reader where id > 10",
                "update recipe set likes = 400");
        assertThat(statementsOf(id -> find(Reader.class, id).liked.add(find(Recipe.class, 1))))
                .hasSize(7)
                .noneMatch(sql -> sql.contains("count("));
        assertThat(find(Recipe.class, 1).likes).isEqualTo(402);
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void stockThatClimbsATreeOfAnyDepth() {
        tx(() -> IntStream.rangeClosed(1, 20)
                .forEach(id -> em.persist(with(new Bin(), id, bin -> bin.parent = em.find(Bin.class, id - 1)))));
        for (int leaf : List.of(5, 20)) {
            assertThat(statementsOf(round -> find(Bin.class, leaf).stock++))
                    .hasSize(byServer(6, 7))
                    .filteredOn(sql -> sql.contains("with recursive"))
                    .hasSize(1);
        }
        assertThat(find(Bin.class, 1).total).isEqualTo(4);
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void aVoteUnderASmallTopicAndALargeOne() {
        save(with(new Topic(), 1), with(new Topic(), 2));
        sql(
                "insert into vote (id, points, topic_id) select n + 100, 1, 2 from " + app.server.numbers(400),
                "update topic set n = 400, points = 400 where id = 2");
        assertThat(statementsOf(id -> vote(id, 1))).hasSize(byServer(5, 6));
        assertThat(statementsOf(id -> vote(10 + id, 2))).hasSize(byServer(4, 5));
        assertThat(column(Integer.class, "points", "topic")).containsExactly(2, 402);
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void theRemovalOfAVote() {
        save(with(new Topic(), 1));
        sql(
                "insert into vote (id, points, topic_id) select n, 1, 1 from " + app.server.numbers(400),
                "update topic set n = 400, points = 400");
        assertThat(statementsOf(id -> em.remove(find(Vote.class, id)))).hasSize(byServer(8, 10));
        assertThat(column(Integer.class, "points", "topic")).containsExactly(398);
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void anOrderOfFiveItems() {
        save(with(new Buyer(), 1));
        assertThat(statementsOf(id -> {
                    Purchase purchase = with(new Purchase(), id, each -> each.buyer = em.getReference(Buyer.class, 1));
                    em.persist(purchase);
                    IntStream.range(5 * id, 5 * id + 5)
                            .forEach(n -> em.persist(with(new Article(), n, each -> each.purchase = purchase)));
                }))
                .hasSize(byServer(9, 10));
        assertThat(find(Buyer.class, 1).spent).isEqualTo(10);
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void anInsertUnderAGuardedParentAndItsDelete() {
        save(with(new Album(), 1), with(new Album(), 2));
        assertThat(statementsOf(id ->
                        em.persist(with(new Photo(), id, photo -> photo.album = em.getReference(Album.class, id)))))
                .hasSize(2);
        assertThat(statementsOf(id -> em.remove(find(Album.class, id)))).hasSize(4);
        assertThat(count("photo where deleted_by_cascade")).isEqualTo(2);
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void roundsOfQueryAndDeleteInOneSession() {
        save(IntStream.rangeClosed(1, 40).mapToObj(id -> with(new Album(), id)).toArray());
        assertThat(statementsOf(round -> IntStream.range(0, 20)
                        .forEach(unused -> em.remove(em.createQuery("from Album order by id", Album.class)
                                .setMaxResults(1)
                                .getSingleResult()))))
                .hasSize(4 * 20);
        assertThat(ids("album where deleted_at is null")).isEmpty();
    }

    /** Two transactions that shared the parent first would deadlock as they went on to lock it. */
    @OnEachDatabase(Server.POSTGRESQL)
    void aSnapshotBesideAPolicyTakesNoSharedLockBeforeItsExclusiveOne() {
        save(with(new Album(), 1));
        sql("create policy reading on album for select using (true)");
        try {
            transactions.setIsolationLevel(Isolation.REPEATABLE_READ.value());
            assertThat(statementsOf(id ->
                            em.persist(with(new Photo(), id, photo -> photo.album = em.getReference(Album.class, 1)))))
                    .filteredOn(sql -> sql.contains("for share"))
                    .singleElement()
                    .asString()
                    .contains("'read committed'");
        } finally {
            sql("drop policy reading on album");
        }
    }

    /** The topic is loaded, so that its version matters. */
    private void vote(int id, int topic) {
        em.persist(with(new Vote(), id, vote -> vote.topic = find(Topic.class, topic)));
    }

    /** Runs a transaction for 1, which also asks about the tables, and returns the statements of one for 2. */
    private List<String> statementsOf(IntConsumer transaction) {
        tx(() -> transaction.accept(1));
        return app.statementsOf(() -> tx(() -> transaction.accept(2)));
    }

    private int byServer(int postgreSql, int innoDb) {
        return app.server.isInnoDb() ? innoDb : postgreSql;
    }

    private void sql(String... statements) {
        List.of(statements).forEach(jdbc::update);
    }
}
