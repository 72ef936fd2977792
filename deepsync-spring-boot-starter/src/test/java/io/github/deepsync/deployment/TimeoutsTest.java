package io.github.deepsync.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.deployment.Market.Shop;
import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.dao.DataAccessException;

/** A transaction's timeout ends any wait of its cascade. */
class TimeoutsTest extends Deployed {

    @BeforeEach
    void fill() {
        save(Market.rows());
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void inALockAndInAnUpdate() throws Exception {
        assertTimesOutBehind("item where id = 2");
        assertTimesOutBehind("offer where id = 2");
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void beyondTheFirstFetch() throws Exception {
        sql("insert into item (id, active, deleted_by_cascade, shop_id) select n + 2, true, false, 1 from "
                + app.server.numbers(10_500));
        assertTimesOutBehind("item where id = 10400");
    }

    @OnEachDatabase(Server.MARIADB)
    void underSnapshotIsolationWithEitherDriver() throws Exception {
        String strict = app.url + "&sessionVariables=innodb_snapshot_isolation=ON";
        for (String url :
                List.of(strict, strict + "&useServerPrepStmts=true", strict.replace("jdbc:mariadb", "jdbc:mysql"))) {
            use(App.join(
                    app.server,
                    url,
                    Market.class,
                    "spring.jpa.database-platform=org.hibernate.dialect.MariaDBDialect"));
            assertTimesOutBehind("offer where id = 2");
        }
    }

    private void assertTimesOutBehind(String row) throws Exception {
        assertThat(behind("select 1 from " + row + " for update", () -> find(Shop.class, 1).active = false))
                .isInstanceOf(DataAccessException.class)
                .hasStackTraceContaining("io.github.deepsync.internal.sql.Jdbc");
        assertThat(ids("item where not active")).isEmpty();
    }
}
