package io.github.deepsync.computed;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Computed;
import io.github.deepsync.Rollup;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;

/** A price or a name reaches more rows than are worth reading. */
class ComputedSweepTest extends Contract {
    private static final int CHARGES = 1_200;

    @Entity(name = "Ware")
    static class Ware extends Identified {
        @Version
        int version;

        @Column(precision = 12, scale = 3)
        BigDecimal price;
    }

    @Entity(name = "Bill")
    static class Bill extends Identified {
        @Rollup(function = Aggregate.SUM, of = "charges.amount")
        BigDecimal total;

        @OneToMany(mappedBy = "bill")
        List<Charge> charges;
    }

    @Entity(name = "Charge")
    static class Charge extends Deletable {
        @Version
        int version;

        int quantity;

        @Column(precision = 6, scale = 2)
        @Computed("quantity * ware.price")
        BigDecimal amount;

        @ManyToOne(fetch = FetchType.LAZY)
        Ware ware;

        @ManyToOne(fetch = FetchType.LAZY)
        Bill bill;
    }

    @Entity(name = "Aisle")
    static class Aisle extends Identified {
        @Version
        int version;

        String name;

        @Computed("concat(coalesce(parent.path, ''), '/', name)")
        String path;

        @ManyToOne(fetch = FetchType.LAZY)
        Aisle parent;
    }

    @BeforeEach
    void fill() {
        save(with(new Ware(), 1, ware -> ware.price = BigDecimal.ZERO));
        jdbc.update("insert into bill (id, total) values " + rows(CHARGES / 2, id -> id + ", 0"));
        jdbc.update("insert into charge (id, version, deleted_by_cascade, quantity, amount, ware_id, bill_id) values "
                + rows(CHARGES, id -> id + ", 0, false, " + (id - 1) + ", 0, 1, " + (id + 1) / 2));
        deepSync.delete(Charge.class, 2);
    }

    @OnEachDatabase
    void oneStatementWritesTheAmountsThatChangeAndTheTotalsFollow() {
        assertThat(app.statementsOf(() -> reprice("0.125")))
                .filteredOn(sql -> sql.contains("update charge"))
                .singleElement()
                .asString()
                .contains("round(");
        assertThat(ids("charge where amount = 0")).containsExactly(1, 2);
        assertThat(ids("charge where version <> 1")).containsExactly(1);
        assertThat(column(String.class, "total", "bill where id = 2")).containsExactly("0.63");
        assertThat(deepSync.verify().isClean()).isTrue();
    }

    @OnEachDatabase
    void anAmountThatDoesNotFitChangesNothing() {
        assertThat(failure(ValueOutOfRangeException.class, () -> reprice("9"))).hasMessageContaining("Charge.amount");
        assertThat(count("charge where amount <> 0")).isZero();
    }

    @OnEachDatabase(Server.MARIADB)
    void alsoOnAServerThatWouldStoreTheNearestNumber() {
        try (App lenient = App.join(app.server, app.url + "&sessionVariables=sql_mode=''", ComputedSweepTest.class)) {
            connect(lenient);
            failure(ValueOutOfRangeException.class, () -> reprice("9"));
            assertThat(count("charge where amount <> 0")).isZero();
        }
    }

    @OnEachDatabase
    void aWideLevelOfATreeFollowsAChangeOfCaseAndSoDoesALoadedRowInIt() {
        jdbc.update("insert into aisle (id, version, name, path) values (1, 0, 'a', '/a')");
        jdbc.update("insert into aisle (id, version, name, path, parent_id) values "
                + rows(150, n -> (1 + n) + ", 0, 'b', '/a/b', 1"));
        jdbc.update("insert into aisle (id, version, name, path, parent_id) values "
                + rows(150, n -> (151 + n) + ", 0, 'c', '/a/b/c', " + (1 + n)));
        List<String> statements = app.statementsOf(() -> edit(Aisle.class, 1, root -> root.name = "A"));
        assertThat(statements.stream().anyMatch(sql -> sql.contains("update aisle t0")))
                .isEqualTo(app.server != Server.MYSQL);
        assertThat(column(String.class, "path", "aisle where version = 1"))
                .hasSize(301)
                .containsOnly("/A", "/A/b", "/A/b/c");
        tx(() -> {
            Aisle leaf = find(Aisle.class, 301);
            find(Aisle.class, 1).name = "x";
            em.flush();
            assertThat(List.of(leaf.path, leaf.version)).containsExactly("/x/b/c", 2);
        });
    }

    private void reprice(String price) {
        edit(Ware.class, 1, ware -> ware.price = new BigDecimal(price));
    }

    private static String rows(int count, IntFunction<String> row) {
        return IntStream.rangeClosed(1, count).mapToObj(row).collect(Collectors.joining("), (", "(", ")"));
    }
}
