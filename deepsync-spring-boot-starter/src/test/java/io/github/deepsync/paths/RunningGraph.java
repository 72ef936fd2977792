package io.github.deepsync.paths;

import io.github.deepsync.DeepSync;
import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncListener;
import io.github.deepsync.SyncReport;
import io.github.deepsync.autoconfigure.DeepSyncAutoConfiguration;
import io.github.deepsync.internal.runtime.CascadeObserver;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.paths.Graph.Node;
import io.github.deepsync.support.App;
import io.github.deepsync.support.ClassesInMemory;
import io.github.deepsync.support.Deployment;
import io.github.deepsync.support.Server;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.math.BigDecimal;
import java.net.URI;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.Caching;
import org.hibernate.Hibernate;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** A generated graph on a schema of its own, which notes all that the application and its users could see of a cascade. */
final class RunningGraph implements AutoCloseable {
    /**
     * What the two runs of a history have in common.
     *
     * @param heard the entities that a listener wants to hear of
     * @param properties those of the starter
     */
    record Setup(Server server, Set<String> heard, List<String> properties) {}

    final Graph graph;
    final EntityManager em;
    final AtomicInteger statements = new AtomicInteger();

    /** Whether a bulk change is made by a statement, or else through entities. */
    boolean usesStatements = true;

    /** Whether the result of a statement is noted. */
    boolean countsMatches = true;

    /** Why the last transaction failed, if it did. */
    String failure = "";

    private final Server server;
    private final Deployment deployment;
    private final String schema = Server.newName();
    private final SingleConnectionDataSource source;
    private final ClassLoader classes;
    private final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    private final List<String> seen = new ArrayList<>();
    private final List<Object> loaded = new ArrayList<>();

    /** With a deployment, its transactions also have a timeout. Without one, the database is reached in the plain way. */
    RunningGraph(Graph graph, Map<String, byte[]> code, Setup setup, FastPaths paths, Deployment deployment) {
        this.deployment = deployment;
        this.graph = graph;
        this.server = setup.server();
        this.classes = new ClassesInMemory(code);
        this.source = new SingleConnectionDataSource(
                (deployment == null ? server.create(schema) : deployment.create(schema))
                        + (server == Server.H2 ? ";USER=sa" : ""),
                true);
        try {
            start(setup, paths);
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
        this.em = SharedEntityManagerCreator.createSharedEntityManager(context.getBean(EntityManagerFactory.class));
    }

    /** Runs a transaction. Returns its reports, events, callbacks and loaded entities, or its failure, and then all rows. */
    List<String> run(List<Act> acts) {
        List<?> callbacks = (List<?>) ReflectionTestUtils.getField(
                ClassUtils.resolveClassName("generated.Application", classes), "CALLBACKS");
        Stream.of(seen, loaded, callbacks).forEach(List::clear);
        failure = "";
        TransactionTemplate transactions = new TransactionTemplate(context.getBean(JpaTransactionManager.class));
        if (deployment != null) {
            transactions.setTimeout(600);
        }
        try {
            transactions.executeWithoutResult(status -> {
                acts.forEach(act -> act.run(this));
                em.flush();
                loaded.stream().filter(em::contains).forEach(row -> seen.add("loaded " + stateOf(row)));
            });
            callbacks.forEach(callback -> seen.add("callback " + callback));
        } catch (RuntimeException failure) {
            seen.clear();
            this.failure = failure.toString();
            seen.add("failed with "
                    + NestedExceptionUtils.getMostSpecificCause(failure)
                            .getClass()
                            .getName());
        }
        Stream.concat(
                        graph.nodes().stream().map(Node::name),
                        graph.links().stream().filter(Graph.Link::toMany).map(link -> link.name() + "_link"))
                .forEach(table -> new JdbcTemplate(source)
                        .queryForList("select * from " + table)
                        .forEach(row -> {
                            row.computeIfPresent("gone", (column, marker) -> withoutTime(marker));
                            seen.add("stored " + table + row);
                        }));
        return seen.stream().sorted().toList();
    }

    void noteMatched(int rows) {
        if (countsMatches) {
            seen.add("matched " + rows);
        }
    }

    DeepSync deepSync() {
        return context.getBean(DeepSync.class);
    }

    Class<?> type(String name) {
        return ClassUtils.resolveClassName("generated.Application$" + name, classes);
    }

    Object instantiate(String name) {
        return BeanUtils.instantiateClass(type(name));
    }

    Optional<Object> find(Node node, long id) {
        Optional<Object> row = Optional.ofNullable(Hibernate.unproxy(em.find(type(node.name()), id)));
        row.ifPresent(loaded::add);
        return row;
    }

    /** A number for {@code marks} stands for an embeddable with so many points. */
    void set(Object row, String attribute, Object value) {
        Object held = value;
        if (attribute.equals("marks") && value != null) {
            held = instantiate("Marks");
            set(held, "points", value);
        }
        ReflectionTestUtils.setField(row, attribute, held);
    }

    @Override
    public void close() {
        context.close();
        source.destroy();
        if (deployment == null) {
            server.drop(schema);
        } else {
            deployment.drop(schema);
        }
    }

    private static String stateOf(Object row) {
        Map<String, Object> state = new TreeMap<>();
        ReflectionUtils.doWithFields(
                row.getClass(),
                field -> {
                    Object value = ReflectionTestUtils.getField(row, field.getName());
                    state.put(field.getName(), withoutTime(plain(value)));
                },
                field -> !field.getName().matches("link.*|marks"));
        return row.getClass().getSimpleName() + state;
    }

    /** Decimals that differ only in their scale are the same value. */
    private static Object plain(Object value) {
        return value instanceof BigDecimal number ? number.stripTrailingZeros().toPlainString() : value;
    }

    /** Two applications never delete at the same time. */
    private static Object withoutTime(Object value) {
        return value instanceof Instant
                        || value instanceof OffsetDateTime
                        || value instanceof LocalDateTime
                        || value instanceof Timestamp
                ? "some time"
                : value;
    }

    /** The ids that a report shows are a sample, and an unread sweep has none to show. */
    private void noteReport(Runnable cascade, Supplier<SyncReport> outcome) {
        cascade.run();
        SyncReport report = outcome.get();
        report.steps()
                .forEach(step -> seen.add("report %s %s %s: %d, %d held back"
                        .formatted(step.edge(), step.kind(), step.property(), step.changed(), step.heldBack())));
        graph.nodes().stream()
                .filter(node -> report.count(type(node.name())) > 0)
                .forEach(node -> seen.add("report " + node + ": " + report.count(type(node.name()))));
    }

    private void noteEvent(SyncEvent event) {
        String type = event.entityType().getSimpleName();
        if (event instanceof SyncEvent.RowsChanged rows) {
            rows.ids()
                    .forEach(id -> seen.add("event %s %s %s %s %s"
                            .formatted(type, id, rows.kind(), rows.property(), plain(rows.value()))));
        } else if (event instanceof SyncEvent.LinksChanged links) {
            links.added().forEach(link -> seen.add("event %s.%s gains %s".formatted(type, links.association(), link)));
            links.removed()
                    .forEach(link -> seen.add("event %s.%s loses %s".formatted(type, links.association(), link)));
        }
    }

    private void start(Setup setup, FastPaths paths) {
        context.setClassLoader(classes);
        TestPropertyValues.of(setup.properties())
                .and("deepsync.logging.enabled=false", "deepsync.unseen-writes=cascade")
                .applyTo(context);
        context.register(DeepSyncAutoConfiguration.class);
        context.registerBean(FastPaths.class, () -> paths);
        context.registerBean(CascadeObserver.class, () -> this::noteReport);
        context.registerBean(SyncListener.class, () -> new SyncListener() {
            @Override
            public void onSync(SyncEvent event) {
                noteEvent(event);
            }

            @Override
            public boolean supports(Class<?> entityType) {
                return setup.heard().contains(entityType.getSimpleName().replace("Sub", ""));
            }
        });
        context.registerBean(LocalContainerEntityManagerFactoryBean.class, () -> {
            LocalContainerEntityManagerFactoryBean factory = new LocalContainerEntityManagerFactoryBean();
            factory.setDataSource(source);
            HibernateJpaVendorAdapter vendor = new HibernateJpaVendorAdapter();
            vendor.setDatabasePlatform(deployment == null ? null : deployment.dialect);
            factory.setJpaVendorAdapter(vendor);
            factory.setManagedTypes(App.entitiesOf(ClassUtils.resolveClassName("generated.Application", classes)));
            factory.setJpaPropertyMap(hibernateSettings());
            return factory;
        });
        context.registerBean(
                "transactionManager",
                JpaTransactionManager.class,
                () -> new JpaTransactionManager(context.getBean(EntityManagerFactory.class)));
        context.refresh();
        // PostgreSQL does not index a foreign key by itself, and some fast paths ask for that.
        graph.links().stream().filter(link -> !link.toMany()).forEach(link -> new JdbcTemplate(source)
                .execute("create index %1$s_index on %2$s (%1$s_id)"
                        .formatted(link.name(), link.child().name())));
    }

    private Map<String, Object> hibernateSettings() {
        StatementInspector counter = sql -> {
            statements.incrementAndGet();
            return sql;
        };
        return Map.of(
                "hibernate.hbm2ddl.auto", "create-only",
                "hibernate.session_factory.statement_inspector", counter,
                "jakarta.persistence.validation.mode", "none",
                "hibernate.cache.region.factory_class", "jcache",
                "hibernate.javax.cache.cache_manager",
                        Caching.getCachingProvider().getCacheManager(URI.create(schema), classes),
                "hibernate.javax.cache.missing_cache_strategy", "create");
    }
}
