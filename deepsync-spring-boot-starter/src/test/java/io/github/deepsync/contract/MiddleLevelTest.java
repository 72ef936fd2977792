package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;

/** A level from which more follows is locked and read, and still written by foreign key. */
@Uses(properties = {"deepsync.batch-size=5", "deepsync.rollups.recount-up-to=3"})
class MiddleLevelTest extends Contract {

    @MappedSuperclass
    abstract static class Synced extends Deletable {
        @Version
        int version;

        @Syncable
        boolean active = true;

        @Syncable(rule = Agreement.MIRROR)
        int tier;
    }

    @Entity(name = "Brand")
    static class Brand extends Synced {}

    @Entity(name = "Offer")
    static class Offer extends Synced {
        String note;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Brand brand;
    }

    @Entity(name = "Price")
    static class Price extends Synced {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Offer offer;

        @ManyToOne(fetch = FetchType.LAZY)
        Till till;
    }

    @Entity(name = "Till")
    static class Till extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "prices")
        int size;

        @OneToMany(mappedBy = "till")
        List<Price> prices = new ArrayList<>();
    }

    @BeforeEach
    void fill() {
        save(with(new Brand(), 1), with(new Brand(), 2), with(new Till(), 1));
        tx(() -> IntStream.rangeClosed(1, 21).forEach(id -> {
            Offer offer = with(new Offer(), id, each -> each.brand = find(Brand.class, id <= 20 ? 1 : 2));
            em.persist(offer);
            em.persist(with(new Price(), id, price -> {
                price.offer = offer;
                price.till = find(Till.class, 1);
            }));
        }));
    }

    @OnEachDatabase
    void eachValueGoesOnFromTheRowsToWhichItWasNew() {
        jdbc.update("update offer set tier = 2 where id = 3");
        jdbc.update("update offer set deleted_at = current_timestamp where id = 4");

        assertThat(updatesOfOffers(() -> tx(() -> {
                    Offer loaded = find(Offer.class, 2);
                    find(Brand.class, 1).active = false;
                    find(Brand.class, 1).tier = 2;
                    em.flush();
                    assertThat(List.of(loaded.tier, loaded.version)).containsExactly(2, 1);
                })))
                .hasSize(1);

        assertThat(ids("offer where active or tier <> 2 or version <> 1")).containsExactly(4, 21);
        assertThat(ids("price where active")).containsExactly(4, 21);
        assertThat(ids("price where tier = 0")).containsExactly(3, 4, 21);
    }

    @OnEachDatabase
    void aRowThatTheFlushHasWrittenGetsNoSecondVersion() {
        tx(() -> {
            find(Offer.class, 2).note = "edited";
            find(Brand.class, 1).tier = 2;
        });

        assertThat(count("offer where tier = 2 and version = 1")).isEqualTo(20);
    }

    @OnEachDatabase
    void aDeleteAndItsRestoreTakeOneUpdateEach() {
        deepSync.delete(Offer.class, 4);

        assertThat(updatesOfOffers(() -> deepSync.delete(Brand.class, 1))).hasSize(1);
        assertThat(ids("price where deleted_at is null")).containsExactly(21);
        assertThat(find(Till.class, 1).size).isEqualTo(1);

        assertThat(updatesOfOffers(() -> deepSync.restore(Brand.class, 1))).hasSize(1);
        assertThat(ids("price where deleted_at is not null")).containsExactly(4);
        assertThat(find(Till.class, 1).size).isEqualTo(20);
    }

    @OnEachDatabase
    void aFewRowsThatACascadeDeletesAreTakenOffALargeCountByDifference() {
        jdbc.update("update till set size = size + 100");

        deepSync.delete(Brand.class, 2);

        assertThat(find(Till.class, 1).size).isEqualTo(120);
    }

    private List<String> updatesOfOffers(Runnable work) {
        return app.statementsOf(work).stream()
                .filter(sql -> sql.contains("update offer"))
                .toList();
    }
}
