package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.CascadeLimitException;
import io.github.deepsync.contract.Plant.Mill;
import io.github.deepsync.contract.Plant.Relay;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import java.util.List;

@Uses(
        model = Plant.class,
        properties = {"deepsync.limits.max-depth=3", "deepsync.limits.max-rows=10"})
class LimitsTest extends Contract {
    @OnEachDatabase
    void aCascadeMayReachEachLimit() {
        Plant.relays(app, 4);
        Plant.belts(app, 5);
        edit(Relay.class, 1, relay -> relay.running = false);
        assertThat(count("relay where not running")).isEqualTo(4);
        assertThat(deepSync.delete(Relay.class, 1).count(Relay.class)).isEqualTo(3);
        assertThat(deepSync.restore(Relay.class, 1).count(Relay.class)).isEqualTo(3);
        assertThat(deepSync.delete(Mill.class, 1).count(Object.class)).isEqualTo(10);
    }

    @OnEachDatabase
    void oneLevelMoreIsRefusedAndRolledBack() {
        Plant.relays(app, 5);
        for (Runnable change : List.<Runnable>of(
                () -> edit(Relay.class, 1, relay -> relay.running = false), () -> deepSync.delete(Relay.class, 1))) {
            assertThat(failure(CascadeLimitException.class, change))
                    .hasMessageContainingAll("Relay -> Relay", "deepsync.limits.max-depth");
        }
        assertThat(count("relay where running and deleted_at is null")).isEqualTo(5);
    }

    @OnEachDatabase
    void tooManyRowsAreRefusedBeforeTheyAreWritten() {
        Plant.belts(app, 6);
        List<String> statements = app.statementsOf(() -> assertThat(
                        failure(CascadeLimitException.class, () -> edit(Mill.class, 1, mill -> mill.running = false)))
                .hasMessageContainingAll("Mill -> Belt -> Machine", "deepsync.limits.max-rows"));
        assertThat(statements).noneMatch(sql -> sql.startsWith("update machine"));
        assertThat(count("belt where running")).isEqualTo(6);
    }
}
