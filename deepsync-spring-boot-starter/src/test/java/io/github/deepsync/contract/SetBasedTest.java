package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.CascadeLimitException;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncReport;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;

/** Writes stay set-based when several properties change, when something watches them, and down a deep hierarchy. */
@Uses(properties = {"deepsync.limits.max-depth=50", "spring.jpa.properties.hibernate.jdbc.batch_size=50"})
class SetBasedTest extends Contract {
    @Entity(name = "Brand")
    static class Brand extends Deletable {
        @Syncable
        boolean active = true;

        @Syncable
        int tier;
    }

    @Entity(name = "Store")
    static class Store extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "offers")
        int offerCount;

        @OneToMany(mappedBy = "store")
        List<Offer> offers = new ArrayList<>();
    }

    @Entity(name = "Offer")
    static class Offer extends Deletable {
        @Version
        int version;

        @Syncable
        boolean active = true;

        @Syncable
        int tier;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Brand brand;

        @ManyToOne(fetch = FetchType.LAZY)
        Store store;
    }

    @Entity(name = "Node")
    static class Node extends Deletable {
        String label;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Node parent;
    }

    @BeforeEach
    void fill() {
        Brand brand = with(new Brand(), 1);
        List<Store> stores = List.of(with(new Store(), 1), with(new Store(), 2));
        save(brand, stores.get(0), stores.get(1));
        save(IntStream.rangeClosed(1, 4)
                .mapToObj(id -> with(new Offer(), id, offer -> {
                    offer.brand = id < 4 ? brand : null;
                    offer.store = stores.get(id % 2);
                }))
                .toArray());
    }

    @OnEachDatabase
    void twoPropertiesTakeOneUpdateAndEachIsCounted() {
        jdbc.update("update offer set tier = 2 where id = 1");
        Runnable change = () -> {
            find(Brand.class, 1).active = false;
            find(Brand.class, 1).tier = 2;
        };
        assertThat(deepSync.preview(change).steps())
                .extracting(SyncReport.Step::changed)
                .containsExactlyInAnyOrder(3L, 2L);

        assertThat(app.statementsOf(() -> tx(change)))
                .filteredOn(sql -> sql.contains("update offer"))
                .hasSize(1);
        assertThat(ids("offer where not active and tier = 2 and version = 1")).containsExactly(1, 2, 3);
    }

    @OnEachDatabase
    void aLoadedRowIsKeptInStepAndWrittenOnce() {
        tx(() -> {
            Offer reached = find(Offer.class, 2);
            Offer other = find(Offer.class, 4);
            find(Brand.class, 1).tier = 5;
            em.flush();
            assertThat(List.of(reached.tier, reached.version, other.tier, other.version))
                    .containsExactly(5, 1, 0, 0);
        });
        assertThat(ids("offer where tier = 5 and version = 1")).containsExactly(1, 2, 3);
    }

    @OnEachDatabase
    void countsFollowADeleteAndARestoreThatReadNoRows() {
        SyncReport report = deepSync.delete(Brand.class, 1);
        assertThat(report.count(Offer.class)).isEqualTo(3);
        assertThat(column(Integer.class, "offer_count", "store")).containsExactly(1, 0);
        deepSync.restore(Brand.class, 1);
        assertThat(column(Integer.class, "offer_count", "store")).containsExactly(2, 2);
    }

    @OnEachDatabase
    void aChainGoesDownInFewStatementsAndStopsAtADeletedRow() {
        chain(45);
        jdbc.update("update node set deleted_at = current_timestamp where id = 40");
        assertThat(app.statementsOf(() -> deepSync.delete(Node.class, 1))).hasSizeLessThan(40);
        assertThat(ids("node where deleted_at is null")).containsExactly(41, 42, 43, 44, 45);
        assertThat(count("node where deleted_by_cascade")).isEqualTo(38);
    }

    @OnEachDatabase
    void aCycleInTheDataEnds() {
        chain(30);
        jdbc.update("update node set parent_id = 30 where id = 1");
        assertThat(deepSync.delete(Node.class, 7).count(Node.class)).isEqualTo(29);
    }

    @OnEachDatabase
    void theDepthLimitIsExact() {
        chain(52);
        failure(CascadeLimitException.class, () -> deepSync.delete(Node.class, 1));
        assertThat(deepSync.delete(Node.class, 2).count(Node.class)).isEqualTo(50);
    }

    @OnEachDatabase
    void updatesOfUnversionedEntitiesAreBatchedByWhatTheyChange() {
        chain(20);
        assertThat(app.statementsOf(() -> tx(() -> em.createQuery("from Node", Node.class)
                        .getResultList()
                        .forEach(node -> node.label = "n" + node.id))))
                .filteredOn(sql -> sql.startsWith("update node"))
                .hasSize(1);
        assertThat(column(String.class, "label", "node where id > 18")).containsExactly("n19", "n20");
    }

    private void chain(int length) {
        tx(() -> IntStream.rangeClosed(1, length)
                .forEach(id -> em.persist(
                        with(new Node(), id, node -> node.parent = id == 1 ? null : find(Node.class, id - 1)))));
    }
}
