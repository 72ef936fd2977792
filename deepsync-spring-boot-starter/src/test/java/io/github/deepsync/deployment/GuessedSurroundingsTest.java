package io.github.deepsync.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import java.util.List;
import java.util.stream.IntStream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Isolation;

/** On InnoDB a transaction takes its schema and its level to be those of the last ones, and its first statement checks that. */
class GuessedSurroundingsTest extends Deployed {

    @OnEachDatabase({Server.MARIADB, Server.MYSQL})
    void aSchemaWithOtherIndexesAndColumnsIsNoticed() {
        String other = Server.newName();
        JdbcTemplate admin = jdbc;
        String common =
                "id integer not null, deleted_at timestamp null, deleted_by_cascade boolean default false, active boolean default true, fee numeric(12, 4)";
        sql(
                "create schema " + other,
                "create table " + other + ".shop (" + common
                        + ", name varchar(9), review_count integer default 0, unique key by_id (id))",
                "create table " + other + ".item (" + common + ", shop_id integer, unique key by_id (id))",
                "create table " + other + ".offer (" + common + ", item_id integer)",
                "insert into " + other + ".shop (id) values (1)",
                "insert into " + other + ".item (id, shop_id) values (1, 1)");
        atEnd(() -> admin.execute("drop schema " + other));
        save(Market.rows());
        use(App.join(app.server, app.url, Market.class, "spring.datasource.hikari.maximum-pool-size=1"));
        IntStream.range(0, 3).forEach(unused -> {
            deepSync.delete(Market.Shop.class, 1);
            deepSync.restore(Market.Shop.class, 1);
        });
        tx(() -> {
            sql("use " + other);
            deepSync.delete(Market.Shop.class, 1);
        });
        assertThat(ids(other + ".item where deleted_by_cascade")).containsExactly(1);
    }

    @OnEachDatabase({Server.MARIADB, Server.MYSQL})
    void anotherLevelIsNoticedHoweverOftenTheGuessWasRight() {
        save(Market.rows());
        use(App.join(app.server, app.url, Market.class));
        transactions.setIsolationLevel(Isolation.READ_COMMITTED.value());
        IntStream.range(0, 3).forEach(unused -> tx(this::deleteAndRestore));
        assertThat(app.statementsOf(() -> tx(this::deleteAndRestore)))
                .noneMatch(sql -> sql.startsWith("select concat_ws"));
        transactions.setIsolationLevel(Isolation.READ_UNCOMMITTED.value());
        assertThat(failure(DeepSyncException.class, () -> tx(this::deleteAndRestore)))
                .hasMessageContaining("READ UNCOMMITTED");
        transactions.setIsolationLevel(Isolation.READ_COMMITTED.value());
        tx(this::deleteAndRestore);
        assertThat(ids("shop where deleted_at is not null")).isEmpty();
    }

    @OnEachDatabase({Server.MARIADB, Server.MYSQL})
    void aTableThatIsFirstMetOnAGuessIsStillCheckedLater() {
        save(Market.rows());
        use(App.join(app.server, app.url, Market.class));
        tx(this::deleteAndRestore);
        IntStream.range(0, 3).forEach(unused -> tx(() -> deepSync.sync(Market.Subtask.class, List.of(1))));
        transactions.setIsolationLevel(Isolation.READ_UNCOMMITTED.value());
        assertThat(failure(DeepSyncException.class, () -> tx(() -> deepSync.sync(Market.Subtask.class, List.of(1)))))
                .hasMessageContaining("READ UNCOMMITTED");
    }

    private void deleteAndRestore() {
        deepSync.delete(Market.Shop.class, 1);
        deepSync.restore(Market.Shop.class, 1);
    }
}
