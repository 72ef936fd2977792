package io.github.deepsync.batches;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Computed;
import io.github.deepsync.Rollup;
import io.github.deepsync.SourceDeletedException;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.UnseenWriteException;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaUpdate;
import jakarta.persistence.criteria.ParameterExpression;
import jakarta.persistence.criteria.Root;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.exception.ConstraintViolationException;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.data.repository.query.Param;

@Uses(properties = {"deepsync.unseen-writes=cascade", "deepsync.batch-size=2"})
class BulkCascadeTest extends Contract {

    @Entity(name = "Author")
    @FilterDef(name = "northern")
    @Filter(name = "northern", condition = "region = 'north'")
    static class Author extends Trashable {
        @Version
        int version;

        String region;

        @Syncable
        boolean active = true;

        @ElementCollection
        Set<String> nicknames = new HashSet<>();
    }

    @Entity(name = "Post")
    static class Post extends Trashable {
        @Syncable
        boolean active = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Author author;
    }

    @Entity(name = "Invoice")
    static class Invoice extends Identified {
        @Rollup(function = Aggregate.SUM, of = "charges.amount")
        int total;

        @OneToMany(mappedBy = "invoice")
        List<Charge> charges;
    }

    @Entity(name = "Tag")
    static class Tag extends Identified {
        @ManyToMany(mappedBy = "tags")
        Set<Album> albums;
    }

    @Entity(name = "Album")
    static class Album extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "tags")
        int tagCount;

        @Rollup(function = Aggregate.COUNT, of = "sleeves")
        int sleeveCount;

        @Rollup(function = Aggregate.COUNT, of = "tracks.composer", distinct = true)
        int composers;

        @OneToMany(mappedBy = "album")
        List<Track> tracks;

        @ManyToMany
        Set<Tag> tags = new HashSet<>();

        @ManyToMany
        Set<Sleeve> sleeves = new HashSet<>();
    }

    @Entity(name = "Track")
    static class Track extends Identified {
        @ManyToOne(fetch = FetchType.LAZY)
        Album album;

        @ManyToOne(optional = false, fetch = FetchType.LAZY)
        Author composer;
    }

    @Entity(name = "Sleeve")
    static class Sleeve extends Identified {}

    @Entity(name = "Charge")
    static class Charge {
        @Id
        @GeneratedValue
        Long id;

        int amount;

        String remark;

        @ManyToOne(fetch = FetchType.LAZY)
        Invoice invoice;
    }

    @Entity(name = "Feed")
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Feed extends Identified {
        @Syncable
        boolean lit;
    }

    @Entity(name = "Lamp")
    static class Lamp extends Feed {
        String label;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Feed feed;
    }

    @Embeddable
    record SeatId(String tier, int place) implements Serializable {}

    @Entity(name = "Seat")
    static class Seat {
        @EmbeddedId
        SeatId id;

        int width;

        @Computed("2 * width")
        int price;
    }

    interface Authors extends JpaRepository<Author, Integer> {
        @Modifying
        @Query("update Author a set a.active = false where a.active = true and a.region in :regions")
        int deactivate(@Param("regions") List<String> regions);

        @Modifying
        @Query("delete from Author a where a.region = ?1")
        int deleteRegion(String region);
    }

    interface Charges extends JpaRepository<Charge, Long> {
        @Modifying(clearAutomatically = true)
        @Query("update Charge c set c.invoice = ?2 where c.invoice.id = ?1 and c.amount > 1")
        int move(int from, Invoice to);
    }

    @Configuration
    @EnableJpaRepositories(
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.REGEX, pattern = ".*\\.BulkCascadeTest\\$.*"))
    static class Repositories {}

    @BeforeEach
    void fill() {
        tx(() -> {
            for (int id = 1; id <= 4; id++) {
                Author author = with(new Author(), id);
                author.region = id < 4 ? "north" : "south";
                author.nicknames.add("nick");
                em.persist(author);
                em.persist(with(new Post(), id, post -> post.author = author));
            }
            Invoice invoice = with(new Invoice(), 1);
            Stream.of(invoice, with(new Invoice(), 2)).forEach(em::persist);
            for (int amount : List.of(1, 2, 4, 8)) {
                Charge charge = new Charge();
                charge.amount = amount;
                charge.invoice = invoice;
                em.persist(charge);
            }
        });
    }

    @OnEachDatabase
    void postsFollowAnUpdateThatMakesItsOwnConditionFalse() {
        tx(() -> {
            Post post = find(Post.class, 1);
            assertThat(app.bean(Authors.class).deactivate(List.of("north", "east")))
                    .isEqualTo(3);
            assertThat(post.active).isFalse();
        });
        assertThat(ids("post where active = true")).containsExactly(4);
    }

    @OnEachDatabase
    void aRowThatHeldTheValueAlreadyIsCountedAndSendsNothing() {
        edit(Post.class, 1, post -> post.active = false);
        assertThat(bulk("update versioned Author set active = true")).isEqualTo(4);
        assertThat(ids("post where active = false")).containsExactly(1);
        assertThat(column(Integer.class, "version", "author")).containsOnly(1);
    }

    @OnEachDatabase
    void aLoadedEntityShowsTheUpdateAndDoesNotWriteItsFormerValueBack() {
        edit(Author.class, 1, author -> {
            bulk("update Author set active = false");
            author.region = "east";
        });
        assertThat(ids("author where active = false and region = 'east'")).containsExactly(1);
    }

    @OnEachDatabase
    void bothTotalsFollowAMove() {
        tx(() -> {
            assertThat(app.bean(Charges.class).move(1, find(Invoice.class, 2))).isEqualTo(3);
            assertThat(List.of(find(Invoice.class, 1).total, find(Invoice.class, 2).total))
                    .containsExactly(1, 14);
        });
        assertThat(totals()).containsExactly(1, 14);
    }

    @OnEachDatabase
    void aDeleteIsSoftAndCanBeUndone() {
        tx(() -> assertThat(app.bean(Authors.class).deleteRegion("north")).isEqualTo(3));
        assertThat(ids("post where deleted_by_cascade = true")).containsExactly(1, 2, 3);
        assertThat(count("author_nicknames")).isEqualTo(4);
        assertThat(bulk("delete from Author where region = 'north'")).isZero();
        deepSync.restore(Author.class, 2);
        assertThat(ids("post where deleted_at is null")).containsExactly(2, 4);
    }

    @OnEachDatabase
    void aMarkerThatAnUpdateSetsOrClearsIsADeleteOrARestore() {
        bulk("update Author set deletedAt = instant where id < 3");
        assertThat(ids("post where deleted_at is null")).containsExactly(3, 4);
        tx(() -> deepSync.withDeleted(() -> bulk("update Author set deletedAt = null where id = 1")));
        assertThat(ids("post where deleted_at is null")).containsExactly(1, 3, 4);
        failure(SourceDeletedException.class, () -> bulk("update Post set author.id = 2"));
        failure(
                SourceDeletedException.class,
                () -> bulk("insert into Post (id, active, deletedByCascade, author.id) values (9, true, false, 2)"));
    }

    @OnEachDatabase
    void totalsFollowPhysicalDeletesAndInserts() {
        assertThat(bulk("delete from Charge where amount > 2")).isEqualTo(2);
        tx(() -> assertThat(em.createNativeQuery("update charge set remark = 'left' where amount = 1")
                        .executeUpdate())
                .isEqualTo(1));
        assertThat(totals()).containsExactly(3, 0);
        assertThat(
                        bulk(
                                "insert into Charge (amount, invoice) select 10 * c.amount, i from Charge c, Invoice i where i.id = 2"))
                .isEqualTo(2);
        assertThat(totals()).containsExactly(3, 30);
        bulk("update Invoice set total = 1");
        assertThat(totals()).containsExactly(3, 30);
    }

    @OnEachDatabase
    void aPhysicalDeleteTakesTheLinksThatItsEntityMapsAndIsRefusedForOthers() {
        Tag tag = with(new Tag(), 1);
        Sleeve sleeve = with(new Sleeve(), 1);
        save(tag, sleeve, with(new Album(), 1, album -> {
            album.tags.add(tag);
            album.sleeves.add(sleeve);
        }));
        bulk("delete from Tag");
        failure(ConstraintViolationException.class, () -> bulk("delete from Sleeve"));
        assertThat(ids("album where tag_count = 0 and sleeve_count = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void aReferenceThatIsOnlyCountedIsFollowedToo() {
        save(with(new Album(), 1));
        bulk("insert into Track (id, album.id, composer.id) values (1, 1, 1), (2, 1, 2)");
        assertThat(column(Integer.class, "composers", "album")).containsExactly(2);
        bulk("update Track set composer.id = 3");
        assertThat(column(Integer.class, "composers", "album")).containsExactly(1);
    }

    @OnEachDatabase
    void parametersMayRepeatStandInAJoinOrHaveATypeOfTheirOwn() {
        tx(() -> {
            assertThat(em.createQuery("update Author set active = ?2 where ?1 is null or region = ?1")
                            .setParameter(1, "south")
                            .setParameter(2, false)
                            .executeUpdate())
                    .isEqualTo(1);
            assertThat(em.unwrap(Session.class)
                            .createMutationQuery(
                                    "update Charge set amount = 1 where :text is null or remark like concat(:text, '%')")
                            .setParameter("text", null, String.class)
                            .executeUpdate())
                    .isEqualTo(4);
            assertThat(em.createQuery(
                                    "update Charge c join Author a on a.id = c.invoice.id + :offset set c.amount = a.id")
                            .setParameter("offset", 2)
                            .executeUpdate())
                    .isEqualTo(4);
        });
        assertThat(ids("post where active = false")).containsExactly(4);
        assertThat(totals()).containsExactly(12, 0);
    }

    @OnEachDatabase
    void criteriaAndFiltersPickTheSameRowsAsEver() {
        tx(() -> {
            em.unwrap(Session.class).enableFilter("northern");
            CriteriaBuilder builder = em.getCriteriaBuilder();
            CriteriaUpdate<Author> update = builder.createCriteriaUpdate(Author.class);
            Root<Author> author = update.from(Author.class);
            ParameterExpression<Integer> least = builder.parameter(Integer.class);
            update.set(author.<Boolean>get("active"), false)
                    .where(builder.ge(author.get("id"), least), builder.notEqual(author.get("region"), "west"));
            assertThat(em.createQuery(update).setParameter(least, 2).executeUpdate())
                    .isEqualTo(2);
        });
        assertThat(ids("post where active = false")).containsExactly(2, 3);
    }

    @OnEachDatabase({Server.H2, Server.POSTGRESQL, Server.MARIADB})
    void aSubqueryOverTheSameTableSeesItAsItWasBefore() {
        assertThat(bulk("update Charge set amount = 0 where amount < (select max(c.amount) from Charge c)"))
                .isEqualTo(3);
        bulk("update Charge set amount = amount + (select sum(c.amount) from Charge c)");
        assertThat(totals()).containsExactly(40, 0);
    }

    @OnEachDatabase
    void anEntityWithSeveralTablesIsFollowedTooAndKeepsWhatTheStatementGaveIt() {
        Feed feed = with(new Feed(), 1);
        Lamp first = with(new Lamp(), 2, lamp -> lamp.feed = feed);
        save(feed, first, with(new Lamp(), 3, lamp -> lamp.feed = first));
        assertThat(bulk("update Lamp set lit = true, label = 'on' where id = 2"))
                .isEqualTo(1);
        assertThat(ids("feed where lit = true")).containsExactly(2, 3);
        assertThat(bulk("update Feed set lit = case when lit = true then false else true end"))
                .isEqualTo(3);
        assertThat(ids("feed where lit = true")).containsExactly(1);
        assertThat(bulk("delete from Lamp where label is null")).isEqualTo(1);
        assertThat(ids("feed")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void anIdOfSeveralPartsWillDo() {
        bulk(
                "insert into Seat (id.tier, id.place, width, price) values ('it''s', 1, 1, 0), ('b', 2, 2, 0), ('b', 3, 3, 0)");
        bulk("update Seat set width = width + 10 where id.place < 3");
        assertThat(jdbc.queryForList("select price from seat order by place", Integer.class))
                .containsExactly(22, 24, 6);
    }

    @OnEachDatabase
    void aStatementThatNothingDependsOnRunsAsItIs() {
        assertThat(app.statementsOf(() -> bulk("update Charge set remark = 'paid'")))
                .hasSize(1);
        assertThat(app.statementsOf(() -> deepSync.withoutSync(() -> bulk("update Charge set amount = 0"))))
                .hasSize(1);
    }

    @OnEachDatabase
    void aStatementThatCannotBeFollowedFailsByNameAndIsNotRun() {
        Map.of(
                        "update Invoice set id = id + 10",
                        "update of Invoice changes the id",
                        "insert into Invoice (id, total) values (1, 0) on conflict (id) do update set total = 5",
                        "insert into Invoice updates rows on a conflict")
                .forEach((statement, named) -> assertThat(failure(UnseenWriteException.class, () -> bulk(statement)))
                        .hasMessageContaining(named));
        assertThat(failure(UnseenWriteException.class, () -> app.bean(EntityManagerFactory.class)
                        .unwrap(SessionFactory.class)
                        .inStatelessTransaction(session -> session.createMutationQuery("update Charge set amount = 0")
                                .executeUpdate())))
                .hasMessageContaining("StatelessSession");
        assertThat(totals()).containsExactly(15, 0);
        assertThat(count("charge where amount = 0")).isZero();
    }

    @OnEachDatabase
    void aPreviewShowsWhatWouldFollow() {
        assertThat(deepSync.preview(() -> bulk("update Author set active = false"))
                        .count(Post.class))
                .isEqualTo(4);
        assertThat(count("post where active = true")).isEqualTo(4);
    }

    private int bulk(String statement) {
        return transactions.execute(status -> em.createQuery(statement).executeUpdate());
    }

    private List<Integer> totals() {
        return column(Integer.class, "total", "invoice");
    }
}
