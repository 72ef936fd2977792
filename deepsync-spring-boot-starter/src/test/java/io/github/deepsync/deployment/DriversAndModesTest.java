package io.github.deepsync.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.deployment.Market.Item;
import io.github.deepsync.deployment.Market.Offer;
import io.github.deepsync.deployment.Market.Shop;
import io.github.deepsync.deployment.Market.Subtask;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Deployment;
import io.github.deepsync.support.Server;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A Spring Boot application does a little of everything, by each way of reaching a database. */
class DriversAndModesTest extends Deployed {

    @ParameterizedTest
    @EnumSource
    void cascadesAndOperationsWork(Deployment deployment) {
        assumeTrue(deployment.isAvailable(), "no " + deployment);
        String schema = Server.newName();
        String url = deployment.create(schema);
        atEnd(() -> deployment.drop(schema));
        use(App.join(
                deployment.server,
                url,
                Market.class,
                "spring.jpa.hibernate.ddl-auto=create-only",
                "spring.jpa.database-platform=" + deployment.dialect));
        save(Market.rows());

        tx(() -> List.of(1, 2, 3).forEach(id -> Market.review(em, id, Math.min(id, 2))));
        assertThat(column(Integer.class, "review_count", "shop")).containsExactly(1, 2);

        List.of(1, 2).forEach(id -> edit(Subtask.class, id, subtask -> subtask.complete = true));
        assertThat(ids("task where complete")).containsExactly(1);

        edit(Shop.class, 1, shop -> {
            shop.active = false;
            shop.fee = new BigDecimal("0.0149");
        });
        assertThat(ids("item where fee = 0.0149")).containsExactly(1, 2);
        assertThat(ids("offer where not active")).containsExactly(1, 2);

        remove(Shop.class, 1);
        assertThat(ids("offer where deleted_by_cascade")).containsExactly(1, 2);
        assertThat(deepSync.restore(Shop.class, 1).count(Offer.class)).isEqualTo(2);
        assertThat(deepSync.purge(Item.class, 1).count(Offer.class)).isOne();

        sql("update shop set review_count = 9");
        assertThat(deepSync.verify().isClean()).isFalse();
        deepSync.repair();
        assertThat(column(Integer.class, "review_count", "shop")).containsExactly(1, 2);
    }
}
