package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;

/** Where nothing follows from a sum or a vote, PostgreSQL works it out itself. The results must be the same everywhere. */
class LastLevelTest extends Contract {

    @Entity(name = "Crate")
    static class Crate extends Deletable {
        @Version
        int version;

        BigDecimal tare = BigDecimal.ONE;

        @Rollup(function = Aggregate.SUM, of = "parcels.weight", plus = "tare", where = "weight > 0")
        @Column(precision = 5, scale = 1)
        BigDecimal weight;

        @ManyToMany
        Set<Parcel> parcels = new HashSet<>();
    }

    @Entity(name = "Parcel")
    static class Parcel extends Deletable {
        BigDecimal weight = BigDecimal.TEN;
    }

    @Entity(name = "Jar")
    static class Jar extends Identified {
        @Rollup(function = Aggregate.SUM, of = "coins.worth")
        @Column(columnDefinition = "bigint")
        short total;

        @OneToMany(mappedBy = "jar")
        List<Coin> coins = new ArrayList<>();
    }

    @Entity(name = "Coin")
    static class Coin extends Identified {
        int worth;

        @ManyToOne(fetch = FetchType.LAZY)
        Jar jar;
    }

    @Entity(name = "Audit")
    static class Audit extends Identified {
        @Syncable(rule = Agreement.ALL)
        Boolean passed;
    }

    @Entity(name = "Probe")
    static class Probe extends Deletable {
        @Syncable
        Boolean passed;

        @SyncTo
        @ManyToOne(fetch = FetchType.LAZY)
        Audit audit;
    }

    @BeforeEach
    void fill() {
        Parcel shared = with(new Parcel(), 1);
        Parcel other = with(new Parcel(), 2);
        Jar jar = with(new Jar(), 1);
        Audit audit = with(new Audit(), 1);
        save(
                shared,
                other,
                with(new Crate(), 1, crate -> crate.parcels.add(shared)),
                with(new Crate(), 2, crate -> crate.parcels.addAll(List.of(shared, other))),
                with(new Crate(), 3, crate -> crate.parcels.add(shared)),
                jar,
                with(new Coin(), 1, coin -> coin.jar = jar),
                audit,
                with(new Probe(), 1, probe -> probe.audit = audit),
                with(new Probe(), 2, probe -> probe.audit = audit));
        deepSync.delete(Crate.class, 3);
        jdbc.update("update crate set version = 0");
    }

    @OnEachDatabase
    void aSumFollowsOnLiveRowsAndOnlyAChangeIsWritten() {
        edit(Parcel.class, 1, parcel -> parcel.weight = new BigDecimal(-5));
        assertThat(column(Double.class, "weight", "crate")).containsExactly(1.0, 11.0, 11.0);

        assertThat(deepSync.delete(Parcel.class, 1).count(Crate.class)).isZero();
        assertThat(deepSync.delete(Parcel.class, 2))
                .hasToString("Parcel -> Crate via Crate.parcels: 1 rolled up (weight) [2]");
        assertThat(column(Double.class, "weight", "crate")).containsExactly(1.0, 1.0, 11.0);
        assertThat(column(Integer.class, "version", "crate")).containsExactly(1, 2, 0);
    }

    @OnEachDatabase
    void aSumIsNeitherRoundedNorLeftTooLargeForItsColumnOrItsProperty() {
        for (String weight : List.of("0.25", "99999")) {
            assertThat(failure(
                            ValueOutOfRangeException.class,
                            () -> edit(Parcel.class, 1, parcel -> parcel.weight = new BigDecimal(weight))))
                    .hasMessageContaining("Crate.weight");
        }
        edit(Coin.class, 1, coin -> coin.worth = Short.MIN_VALUE);
        failure(ValueOutOfRangeException.class, () -> edit(Coin.class, 1, coin -> coin.worth = Short.MAX_VALUE + 1));

        assertThat(column(Double.class, "weight", "crate")).containsExactly(11.0, 21.0, 11.0);
        assertThat(find(Jar.class, 1).total).isEqualTo(Short.MIN_VALUE);
    }

    @OnEachDatabase
    void allCountsNullAsFalseAndOnlyLiveVoters() {
        edit(Probe.class, 1, probe -> probe.passed = true);
        assertThat(find(Audit.class, 1).passed).isFalse();

        assertThat(deepSync.delete(Probe.class, 2))
                .hasToString("Probe -> Audit via Probe.audit: 1 updated (passed = true) [1]");

        edit(Audit.class, 1, audit -> audit.passed = false);
        edit(Probe.class, 2, probe -> probe.passed = false);
        deepSync.delete(Probe.class, 1);
        assertThat(find(Audit.class, 1).passed).isFalse();
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void itTakesOneLockAndOneUpdate() {
        // The first cascades also ask about the tables.
        edit(Parcel.class, 1, parcel -> parcel.weight = new BigDecimal(2));
        edit(Probe.class, 2, probe -> probe.passed = true);
        assertThat(app.statementsOf(() -> edit(Parcel.class, 1, parcel -> parcel.weight = BigDecimal.ONE)))
                .as("with one more, to learn whether some crate is large")
                .hasSize(5);
        assertThat(app.statementsOf(() -> edit(Probe.class, 1, probe -> probe.passed = true)))
                .hasSize(4);
    }

    @OnEachDatabase
    void aSumEndsExactUnderEightThreads() {
        save(IntStream.range(2, 10)
                .mapToObj(id -> with(new Coin(), id, coin -> coin.jar = em.getReference(Jar.class, 1)))
                .toArray());

        IntStream.range(2, 10)
                .mapToObj(id -> CompletableFuture.runAsync(
                        () -> IntStream.range(0, 50).forEach(round -> edit(Coin.class, id, coin -> coin.worth++)),
                        work -> new Thread(work).start()))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(find(Jar.class, 1).total).isEqualTo((short) 400);
    }
}
