package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.contract.Plant.Belt;
import io.github.deepsync.contract.Plant.Mill;
import io.github.deepsync.contract.Plant.Relay;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Uses;
import java.util.List;

@Uses(model = Plant.class, properties = "spring.jpa.properties.hibernate.jdbc.batch_size=500")
class ScaleTest extends Contract {
    @OnEachDatabase
    void statementsFollowDepthAndNotRows() {
        Plant.belts(app, 900);
        assertThat(app.statementsOf(() -> edit(Mill.class, 1, mill -> mill.running = false)))
                .hasSizeLessThanOrEqualTo(12);
        assertThat(count("machine where not running")).isEqualTo(900);
        assertThat(app.statementsOf(() -> deepSync.delete(Mill.class, 1))).hasSizeLessThanOrEqualTo(12);
        assertThat(count("machine where deleted_by_cascade")).isEqualTo(900);
        assertThat(app.statementsOf(() -> deepSync.restore(Mill.class, 1))).hasSizeLessThanOrEqualTo(12);
        assertThat(count("machine where deleted_at is null")).isEqualTo(900);
    }

    @OnEachDatabase
    void aWriteThatTouchesNothingSyncedCostsNoStatement() {
        Plant.belts(app, 1);
        assertThat(app.statementsOf(() -> edit(Mill.class, 1, mill -> mill.name = "Renamed")))
                .hasSize(2);
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void seventyThousandIdsInOneStepPassNoParameterLimit() {
        Plant.belts(app, 70_000);
        assertThat(app.statementsOf(() -> edit(Mill.class, 1, mill -> mill.running = false)))
                .hasSizeLessThan(app.server == Server.POSTGRESQL ? 50 : 450);
        assertThat(count("machine where not running")).isEqualTo(70_000);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void tenThousandSourcesInOneFlushAreOneBatch() {
        Plant.belts(app, 10_000);
        // The first cascade also asks about the tables.
        List.of(false, true).forEach(running -> edit(Belt.class, 1, belt -> belt.running = running));
        List<String> statements = app.statementsOf(() -> tx(
                () -> em.createQuery("from Belt", Belt.class).getResultList().forEach(belt -> belt.running = false)));
        assertThat(statements).filteredOn(sql -> !sql.startsWith("update belt")).hasSizeLessThanOrEqualTo(5);
        assertThat(count("machine where not running")).isEqualTo(10_000);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void postgresKeepsNoPlanForLargeArrays() {
        Plant.belts(app, 200);

        tx(() -> {
            jdbc.execute("deallocate all");
            Mill mill = find(Mill.class, 1);
            for (int i = 0; i < 8; i++) {
                mill.running = !mill.running;
                em.flush();
            }

            assertThat(jdbc.queryForList("select statement from pg_prepared_statements", String.class))
                    .anyMatch(sql -> sql.startsWith("update mill"))
                    .noneMatch(sql -> sql.contains("any("));
        });
    }

    @OnEachDatabase(Server.H2)
    void aChainFiveThousandDeepOverflowsNoStack() {
        Plant.relays(app, 5000);
        edit(Relay.class, 1, relay -> relay.running = false);
        assertThat(count("relay where not running")).isEqualTo(5000);
        assertThat(deepSync.delete(Relay.class, 1).count(Relay.class)).isEqualTo(4999);
        assertThat(deepSync.restore(Relay.class, 1).count(Relay.class)).isEqualTo(4999);
        assertThat(deepSync.purge(Relay.class, 1).count(Relay.class)).isEqualTo(4999);
    }
}
