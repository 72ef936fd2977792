package io.github.deepsync.support;

import io.github.deepsync.internal.settings.FastPaths;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import java.lang.annotation.Annotation;
import java.sql.ResultSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hibernate.SessionFactory;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;

/** A Spring Boot application over a small model, with the starter and nothing else of DeepSync's. */
public final class App implements AutoCloseable {

    public final Server server;
    public final String url;
    public final ConfigurableApplicationContext context;

    private final String schema;
    private final ThreadLocal<Consumer<String>> watcher;

    @EnableAutoConfiguration
    public static class Root {}

    private App(
            Server server,
            String url,
            String schema,
            Class<?> model,
            Consumer<GenericApplicationContext> moreBeans,
            String... properties) {
        this.server = server;
        this.url = url;
        this.schema = schema;
        this.watcher = new ThreadLocal<>();
        List<Class<?>> configurations = new ArrayList<>(nested(model, Configuration.class));
        configurations.add(Root.class);
        List<String> arguments = new ArrayList<>(List.of(
                "spring.datasource.url=" + url,
                "spring.datasource.username=",
                // With it Hibernate leaves out its own check for null, so only the tests that ask for it get it.
                "spring.jpa.properties.jakarta.persistence.validation.mode=none",
                "spring.datasource.hikari.minimum-idle=1",
                "spring.jpa.hibernate.ddl-auto=" + (schema == null ? "none" : "create-only")));
        SpringApplicationBuilder builder = new SpringApplicationBuilder(configurations.toArray(Class<?>[]::new))
                .resourceLoader(new DefaultResourceLoader(model.getClassLoader()))
                .registerShutdownHook(false)
                .properties(arguments.toArray(String[]::new))
                .properties(properties)
                .initializers((GenericApplicationContext beans) -> {
                    beans.registerBean(PersistenceManagedTypes.class, () -> entitiesOf(model));
                    beans.getBeanFactory().addBeanPostProcessor(recordingStatements());
                    moreBeans.accept(beans);
                });
        this.context = builder.run();
    }

    /** Starts the entities and configurations that are nested in a class, on an empty schema. */
    public static App start(Server server, Class<?> model, String... properties) {
        return start(server, model, beans -> {}, properties);
    }

    public static App start(Server server, Class<?> model, FastPaths paths, String... properties) {
        return start(server, model, beans -> beans.registerBean(FastPaths.class, () -> paths), properties);
    }

    private static App start(
            Server server, Class<?> model, Consumer<GenericApplicationContext> moreBeans, String... properties) {
        String schema = Server.newName();
        String url = server.create(schema);
        try {
            return new App(server, url, schema, model, moreBeans, properties);
        } catch (RuntimeException failure) {
            server.drop(schema);
            throw failure;
        }
    }

    /** Starts a second application on the tables of another. */
    public static App join(Server server, String url, Class<?> model, BeanPostProcessor... processors) {
        return new App(server, url, null, model, beans -> List.of(processors)
                .forEach(beans.getBeanFactory()::addBeanPostProcessor));
    }

    public static App join(Server server, String url, Class<?> model, String property, String... more) {
        return new App(
                server,
                url,
                null,
                model,
                beans -> {},
                Stream.concat(Stream.of(property), Stream.of(more)).toArray(String[]::new));
    }

    /** The same tables, and in a cluster on another node. */
    public String secondUrl() {
        return server == Server.GALERA
                ? url.replaceFirst("//[^/]+", "//" + System.getenv("DEEPSYNC_TEST_GALERA_SECOND_NODE"))
                : url;
    }

    /** A second application on the same tables and with the same ways of rolling up and of running bulk statements, and in a cluster on another node. */
    public App secondNode(Class<?> model) {
        String recount = "deepsync.rollups.recount-up-to";
        String unseen = "deepsync.unseen-writes";
        return new App(
                server,
                secondUrl(),
                null,
                model,
                beans -> {},
                recount + "=" + context.getEnvironment().getProperty(recount, "300"),
                unseen + "=" + context.getEnvironment().getProperty(unseen, "warn"));
    }

    /** Gives every factory settings that are objects, in the one way that Boot 3 and 4 share. */
    public static BeanPostProcessor hibernateSettings(Map<String, ?> settings) {
        return new BeanPostProcessor() {
            @Override
            public Object postProcessBeforeInitialization(Object bean, String name) {
                if (bean instanceof AbstractEntityManagerFactoryBean factory) {
                    factory.getJpaPropertyMap().putAll(settings);
                }
                return bean;
            }
        };
    }

    public static PersistenceManagedTypes entitiesOf(Class<?> model) {
        return PersistenceManagedTypes.of(
                nested(model, Entity.class).stream().map(Class::getName).toArray(String[]::new));
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    /** The statements that Hibernate prepares on this thread during some work. */
    public List<String> statementsOf(Runnable work) {
        List<String> seen = new ArrayList<>();
        watching(seen::add, work);
        return seen;
    }

    /** Runs work, and calls back before each statement that Hibernate prepares for it. */
    public void watching(Consumer<String> beforeStatement, Runnable work) {
        watcher.set(beforeStatement);
        try {
            work.run();
        } finally {
            watcher.remove();
        }
    }

    public void emptyTables() {
        bean(JdbcTemplate.class).execute((ConnectionCallback<Object>) connection -> {
            List<String> tables = new ArrayList<>();
            String quote = connection.getMetaData().getIdentifierQuoteString();
            try (ResultSet found = connection
                    .getMetaData()
                    .getTables(connection.getCatalog(), connection.getSchema(), "%", new String[] {"TABLE"})) {
                while (found.next()) {
                    // MySQL has no sequences, and Hibernate keeps a row in a table for each.
                    if (!found.getString("TABLE_NAME").endsWith("_seq")) {
                        tables.add(quote + found.getString("TABLE_NAME") + quote);
                    }
                }
            }
            try (java.sql.Statement statement = connection.createStatement()) {
                for (String sql : tables.isEmpty() ? List.<String>of() : server.emptying(tables)) {
                    statement.execute(sql);
                }
            }
            return null;
        });
        bean(EntityManagerFactory.class).unwrap(SessionFactory.class).getCache().evictAllRegions();
    }

    @Override
    public void close() {
        context.close();
        if (schema != null) {
            server.drop(schema);
        }
    }

    private BeanPostProcessor recordingStatements() {
        StatementInspector inspector = sql -> {
            Optional.ofNullable(watcher.get())
                    .filter(watching -> !sql.contains("deepsync_never_run"))
                    .ifPresent(watching -> watching.accept(sql));
            return sql;
        };
        return hibernateSettings(Map.of("hibernate.session_factory.statement_inspector", inspector));
    }

    private static List<Class<?>> nested(Class<?> model, Class<? extends Annotation> annotation) {
        return Stream.<Class<?>>iterate(model, Objects::nonNull, Class::getSuperclass)
                .flatMap(level -> Arrays.stream(level.getDeclaredClasses()))
                .filter(type -> type.isAnnotationPresent(annotation))
                .toList();
    }
}
