package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import com.atomikos.icatch.jta.UserTransactionManager;
import com.atomikos.jdbc.AtomikosDataSourceBean;
import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PersistenceContext;
import jakarta.persistence.PreUpdate;
import org.springframework.boot.jdbc.DatabaseDriver;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.jta.JtaTransactionManager;

/** Under JTA, Spring closes the entity manager before Hibernate's last flush. */
class JtaTest extends Contract {
    @Entity(name = "Hive")
    static class Hive extends Deletable {
        @Syncable
        boolean awake = true;
    }

    @Entity(name = "Bee")
    static class Bee extends Deletable {
        @Syncable
        boolean awake = true;

        int updates;

        @SyncFrom
        @ManyToOne
        Hive hive;

        @PreUpdate
        void count() {
            updates++;
        }
    }

    @Entity(name = "Letter")
    static class Letter {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Integer id;
    }

    @Configuration
    static class Atomikos {

        @Bean(initMethod = "init", destroyMethod = "close")
        UserTransactionManager atomikos() {
            // Left alone, it names itself by the machine's address, and logs to the working directory.
            System.setProperty("com.atomikos.icatch.tm_unique_name", "deepsync");
            System.setProperty("com.atomikos.icatch.enable_logging", "false");
            return new UserTransactionManager();
        }

        @Bean
        JtaTransactionManager transactionManager(UserTransactionManager atomikos) {
            return new JtaTransactionManager(atomikos, atomikos);
        }

        @Bean(initMethod = "init", destroyMethod = "close")
        AtomikosDataSourceBean dataSource(UserTransactionManager atomikos, Environment environment) {
            String url = environment.getRequiredProperty("spring.datasource.url");
            AtomikosDataSourceBean pool = new AtomikosDataSourceBean();
            pool.setUniqueResourceName("database" + url.hashCode());
            pool.setXaDataSourceClassName(DatabaseDriver.fromJdbcUrl(url).getXaDataSourceClassName());
            // InnoDB cannot resume a branch on another connection.
            pool.getXaProperties()
                    .setProperty("url", url.startsWith("jdbc:m") ? url + "&pinGlobalTxToPhysicalConnection=true" : url);
            if (url.startsWith("jdbc:h2")) {
                pool.getXaProperties().setProperty("user", "sa");
            }
            pool.setMaxPoolSize(5);
            pool.setLocalTransactionMode(true);
            return pool;
        }
    }

    @Configuration
    static class Outbox {
        @PersistenceContext
        EntityManager em;

        @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
        void outbox(SyncEvent.RowsChanged rows) {
            em.persist(new Letter());
        }
    }

    @OnEachDatabase
    void cascadesThatAreLeftToTheCommitRunWithTheirCallbacksAndListeners() {
        Hive hive = with(new Hive(), 1);
        save(hive, with(new Bee(), 1, bee -> bee.hive = hive));

        edit(Hive.class, 1, loaded -> loaded.awake = false);
        assertThat(ids("bee where not awake and updates = 1")).containsExactly(1);
        assertThat(count("letter")).isOne();

        deepSync.delete(Hive.class, 1);
        assertThat(ids("bee where deleted_by_cascade and updates = 2")).containsExactly(1);
    }
}
