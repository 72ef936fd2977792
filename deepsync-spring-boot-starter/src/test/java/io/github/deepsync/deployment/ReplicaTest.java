package io.github.deepsync.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.deployment.Market.Subtask;
import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.dao.TransientDataAccessException;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.annotation.Isolation;

/** One application writes to two nodes of a cluster, and sends its read-only transactions to a plain server. */
class ReplicaTest extends Deployed {
    private static final ThreadLocal<Integer> NODE = ThreadLocal.withInitial(() -> 1);

    @OnEachDatabase(Server.GALERA)
    void whatTheReplicaSaidOfItselfIsNotTakenForTheCluster() {
        assumeTrue(Server.MARIADB.isAvailable());
        App replica = App.start(Server.MARIADB, Market.class);
        atEnd(replica::close);
        use(App.join(app.server, app.url, Market.class, routing(replica.url)));
        assertThat(deepSync.verify().isClean()).isTrue();

        deepSync.withoutSync(() -> save(Market.rows()));
        transactions.setIsolationLevel(Isolation.READ_COMMITTED.value());
        Phaser flushed = new Phaser(2);
        Stream.of(1, 2)
                .map(node -> CompletableFuture.runAsync(() -> complete(node, flushed), job -> new Thread(job).start()))
                .toList()
                .forEach(job -> job.orTimeout(1, TimeUnit.MINUTES).join());
        assertThat(ids("task where complete")).containsExactly(1);
    }

    private void complete(int node, Phaser flushed) {
        NODE.set(node);
        try {
            edit(Subtask.class, node, subtask -> {
                subtask.complete = true;
                em.flush();
                flushed.arriveAndAwaitAdvance();
            });
        } catch (TransientDataAccessException conflict) {
            edit(Subtask.class, node, subtask -> subtask.complete = true);
        }
    }

    private BeanPostProcessor routing(String replica) {
        AbstractRoutingDataSource cluster = new AbstractRoutingDataSource() {
            @Override
            protected Object determineCurrentLookupKey() {
                return NODE.get();
            }
        };
        cluster.setTargetDataSources(
                Map.of(1, new DriverManagerDataSource(app.url), 2, new DriverManagerDataSource(app.secondUrl())));
        cluster.afterPropertiesSet();
        LazyConnectionDataSourceProxy routed = new LazyConnectionDataSourceProxy(cluster);
        routed.setReadOnlyDataSource(new DriverManagerDataSource(replica));
        return new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                return bean instanceof DataSource ? routed : bean;
            }
        };
    }
}
