package io.github.deepsync.deployment;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.TableAccessException;
import io.github.deepsync.deployment.Market.Item;
import io.github.deepsync.deployment.Market.Offer;
import io.github.deepsync.deployment.Market.Shop;
import io.github.deepsync.deployment.Market.Subtask;
import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Isolation;

/** The application logs in with the rights that the manual lists, and no others. */
class RightsTest extends Deployed {
    private static final List<String> TABLES = List.of("shop", "item", "offer", "review", "task", "subtask");

    private final String user = Server.newName();

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void theRightToItsOwnColumnsIsEnoughAtEveryLevel() {
        logInWith(
                "update (active, fee, review_count, deleted_at, deleted_by_cascade) on shop",
                "update (active, fee, deleted_at, deleted_by_cascade) on item",
                "update (active, deleted_at, deleted_by_cascade) on offer",
                "update (complete) on task",
                "update (complete) on subtask",
                "insert on review");
        for (Isolation level : List.of(Isolation.READ_COMMITTED, Isolation.REPEATABLE_READ, Isolation.SERIALIZABLE)) {
            boolean value = level != Isolation.REPEATABLE_READ;
            transactions.setIsolationLevel(level.value());
            List.of(1, 2).forEach(id -> edit(Subtask.class, id, subtask -> subtask.complete = value));
            edit(Shop.class, 1, shop -> shop.active = !value);
            tx(() -> Market.review(em, level.value(), 1));
            tx(() -> deepSync.delete(Shop.class, 1));
            assertThat(count("offer where deleted_by_cascade")).isEqualTo(2);
            tx(() -> deepSync.restore(Shop.class, 1));

            assertThat(column(Boolean.class, "complete", "task")).containsExactly(value);
            assertThat(column(Boolean.class, "active", "offer where deleted_at is null"))
                    .containsExactly(!value, !value);
        }
        assertThat(column(Integer.class, "review_count", "shop")).containsExactly(3, 0);
    }

    @OnEachDatabase
    void aWriteThatIsNotAllowedNamesTheTableAndTheRight() {
        logInWith("update on shop", "update on item");
        assertThat(failure(TableAccessException.class, () -> edit(Shop.class, 1, shop -> shop.active = false)))
                .hasMessageContainingAll(" offer,", "Grant", "UPDATE")
                .hasCauseInstanceOf(SQLException.class);
        assertThat(count("item where active")).isEqualTo(2);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void soDoesALockOnASourceThatMayOnlyBeRead() {
        logInWith("insert, update on offer");
        assertThat(failure(TableAccessException.class, this::addOffer))
                .hasMessageContainingAll("lock rows of item", "UPDATE on at least one column");
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void theRightToAnyOneColumnAllowsThatLock() {
        logInWith("insert, update on offer", "update (fee) on item");
        addOffer();
        assertThat(ids("offer")).contains(3);
    }

    @OnEachDatabase({Server.H2, Server.MARIADB, Server.MYSQL})
    void elsewhereTheRightToReadASourceIsEnough() {
        logInWith("insert, update on offer");
        addOffer();
        assertThat(ids("offer")).contains(3);
    }

    @OnEachDatabase
    void verifyingOnlyReads() {
        logInWith();
        assertThat(deepSync.verify().isClean()).isTrue();
    }

    private void addOffer() {
        tx(() -> em.persist(with(new Offer(), 3, offer -> offer.item = em.getReference(Item.class, 1))));
    }

    /** It may also read every table. */
    private void logInWith(String... rights) {
        save(Market.rows());
        JdbcTemplate admin = jdbc;
        // An anonymous account for localhost would win over one for any host.
        String account = app.server.isInnoDb() && app.url.contains("//127.0.0.1") ? user + "@'127.0.0.1'" : user;
        sql("create user " + account + (app.server.isInnoDb() ? " identified by" : " password") + " 'secret'");
        atEnd(() -> admin.execute("drop user " + account));
        if (app.server == Server.POSTGRESQL) {
            atEnd(() -> admin.execute("drop owned by " + account));
            sql("grant usage on schema " + jdbc.queryForObject("select current_schema()", String.class) + " to "
                    + account);
        }
        Stream.concat(TABLES.stream().map(table -> "select on " + table), Stream.of(rights))
                .forEach(right -> sql("grant " + right + " to " + account));
        String url = app.url.replaceAll("user=[^&]*|password=[^&]*|;.*", "");
        use(App.join(
                app.server,
                url,
                Market.class,
                "spring.datasource.username=" + user,
                "spring.datasource.password=secret"));
    }
}
