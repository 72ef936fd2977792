package io.github.deepsync.benchmark;

import io.github.deepsync.DeepSync;
import io.github.deepsync.SyncListener;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.settings.FastPaths;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.sql.PreparedStatement;
import java.util.concurrent.atomic.AtomicLong;
import javax.sql.DataSource;
import org.hibernate.cfg.JdbcSettings;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.support.TransactionTemplate;

/** One Spring Boot application over the benchmark's tables. */
final class Stack implements AutoCloseable {

    /** The property that gives it a listener. */
    static final String LISTENS = "benchmark.listens";

    /** The property that names a fast path to turn off. */
    static final String WITHOUT = "benchmark.without";

    final EntityManager em;
    final DeepSync deepSync;
    final JdbcTemplate jdbc;
    private final ConfigurableApplicationContext context;
    private final TransactionTemplate transactions;
    private final AtomicLong statements;

    @EnableAutoConfiguration
    static final class Root {}

    Stack(DataSource database, AtomicLong statements, String... properties) {
        StatementInspector counter = sql -> {
            statements.incrementAndGet();
            return sql;
        };
        this.statements = statements;
        this.context = new SpringApplicationBuilder(Root.class)
                .properties("spring.config.name=benchmark")
                .properties(properties)
                .registerShutdownHook(false)
                .initializers((GenericApplicationContext beans) -> {
                    if (beans.getEnvironment().containsProperty(LISTENS)) {
                        beans.registerBean(SyncListener.class, () -> event -> {});
                    }
                    FastPath off = beans.getEnvironment().getProperty(WITHOUT, FastPath.class);
                    if (off != null) {
                        beans.registerBean(FastPaths.class, () -> FastPaths.DEFAULT.without(off));
                    }
                    beans.registerBean(DataSource.class, () -> new DelegatingDataSource(database));
                    beans.registerBean(
                            HibernatePropertiesCustomizer.class,
                            () -> settings -> settings.put(JdbcSettings.STATEMENT_INSPECTOR, counter));
                })
                .run();
        this.em = SharedEntityManagerCreator.createSharedEntityManager(context.getBean(EntityManagerFactory.class));
        this.deepSync = context.getBean(DeepSync.class);
        this.jdbc = context.getBean(JdbcTemplate.class);
        this.transactions = context.getBean(TransactionTemplate.class);
    }

    void commit(Runnable work) {
        transactions.executeWithoutResult(status -> work.run());
    }

    /** Hand-written SQL: plain JDBC, in the present transaction. */
    void sql(String statement, Object... arguments) {
        statements.incrementAndGet();
        jdbc.execute(statement, (PreparedStatement prepared) -> {
            new ArgumentPreparedStatementSetter(arguments).setValues(prepared);
            return prepared.execute();
        });
    }

    @Override
    public void close() {
        context.close();
    }
}
