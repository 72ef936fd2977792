package io.github.deepsync.internal.runtime;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.bridge.CollectionStores;
import io.github.deepsync.internal.bridge.DynamicUpdateBatches;
import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.bridge.SearchListener;
import io.github.deepsync.internal.check.SchemaCheck;
import io.github.deepsync.internal.mapping.Mapping;
import io.github.deepsync.internal.report.Report;
import io.github.deepsync.internal.report.SyncLog;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.sql.SchemaSource;
import io.github.deepsync.internal.sql.TransactionFacts;
import io.github.deepsync.internal.verify.Repair;
import java.util.List;
import org.hibernate.Session;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventSource;

/** DeepSync in one persistence unit. */
public final class SyncUnit {

    private final Mapping mapping;
    private final Settings settings;
    private final CascadeRunner runner;
    private final SchemaCheck schemaCheck;

    final StartUpCheck startUpCheck;

    SyncUnit(Mapping mapping, Installation installation, SessionFactoryImplementor factory) {
        this.mapping = mapping;
        this.settings = installation.settings();
        this.runner = new CascadeRunner(mapping, settings, installation);
        this.schemaCheck = new SchemaCheck(
                factory,
                mapping.graph(),
                mapping.schema(),
                mapping.declared(),
                settings.schemaCheck().ignored());
        this.startUpCheck = new StartUpCheck(schemaCheck, mapping.catalog().declaredDialect(), settings);
    }

    void start(SessionFactoryImplementor factory) {
        mapping.catalog()
                .start(session -> session instanceof EventSource source
                        ? runner.capture()
                                .stateOf(source)
                                .transaction()
                                .resources()
                                .facts()
                        : new TransactionFacts());
        mapping.hiding().prove(factory);
        CollectionStores.prove();
        SearchListener.prove();
        if (mapping.schema().entities().stream().anyMatch(entity -> entity.tenant() != null)) {
            HibernateInternals.proveTenantFilter(factory);
        }
        runner.capture().register(factory.getEventEngine().getListenerRegistry());

        mapping.search().start(mapping.schema(), factory);
        mapping.schema().entities().stream()
                .filter(MappedEntity::dynamicUpdate)
                .map(MappedEntity::persister)
                .forEach(DynamicUpdateBatches::enable);
        switch (settings.unseenWrites()) {
            case WARN, FAIL -> runner.capture().watchBulkWrites(factory);
            case CASCADE -> runner.capture().cascadeBulkWrites(factory);
            case IGNORE -> {}
        }
        SyncLog log = new SyncLog(settings);
        flows().forEach(flow -> log.line("Edge " + flow));
        mapping.warnings().forEach(SyncLog::warn);
    }

    /** The graph, for people and tools to read. */
    public List<Flow> flows() {
        return Flow.of(mapping.graph());
    }

    /** The operations, on a session whose transaction is active. */
    public Operations operations(Session session) {
        return new Operations(mapping, settings, runner, runner.capture().stateOf(session.unwrap(EventSource.class)));
    }

    /** What the schema lacks that a session's transaction runs on. */
    public List<SchemaFinding> checkSchema(Session session) {
        return schemaCheck
                .run(SchemaSource.of(
                        session.unwrap(EventSource.class), mapping.catalog().declaredDialect()))
                .findings();
    }

    /** The steps of a repair, each of which may run in a transaction of its own. */
    public Repair repair(Report report) {
        return new Repair(mapping.graph(), settings, report);
    }

    public Trash trashOf(Class<?> type) {
        return new Trash(type, mapping.schema().entitiesOf(type), settings);
    }
}
