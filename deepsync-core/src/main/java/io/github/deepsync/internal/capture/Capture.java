package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.bridge.SearchListener;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.hiding.Hiding;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.CallbackWitness;
import io.github.deepsync.internal.session.Partners;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.service.spi.EventListenerGroup;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.jspecify.annotations.Nullable;

/**
 * Puts DeepSync's listeners into one session factory. A flush goes through them like this:
 *
 * <ol>
 *   <li>{@link Removals} clears references to removed entities out of Hibernate's way.
 *   <li>{@link Planner} notes what will be written, and locks before the first statement.
 *   <li>{@link Recorder} notes what was written.
 *   <li>{@link LinkWatch} finds the links that changed, and the {@link Host} runs the cascade.
 * </ol>
 */
public final class Capture {

    private final SyncGraph graph;
    private final Schema schema;
    private final SqlDialect dialect;
    private final Host host;
    private final Hiding hiding;
    private final WatchedTypes watched;
    private final Sessions sessions;
    private final BulkWatch bulk;
    private final Planner planner;
    private final Recorder recorder;
    private final KeptLinks keptLinks;
    private final Removals removals;
    private final FlushPhases phases;

    public Capture(SyncGraph graph, Schema schema, SqlDialect dialect, Hiding hiding, Host host) {
        this.hiding = hiding;
        this.dialect = dialect;
        this.graph = graph;
        this.schema = schema;
        this.host = host;
        this.watched = new WatchedTypes(graph, schema);
        this.sessions = new Sessions(this::beforeCommit);
        this.bulk = new BulkWatch(graph, schema, sessions, host);
        this.planner = new Planner(graph, schema, host);
        this.recorder = new Recorder(planner, host);
        this.keptLinks = new KeptLinks(schema, host, watched.all());
        this.removals = new Removals(graph, schema, host, keptLinks, watched.all());
        this.phases = new FlushPhases(host, planner, removals, keptLinks, new EnhancedEntities(schema, host, watched));
    }

    public void register(EventListenerRegistry registry) {
        QuerySpaces spaces = new QuerySpaces(graph, schema, watched.all());
        Successors successors = new Successors(sessions, schema, hiding, host);
        SoftRemovals softRemovals = new SoftRemovals(schema, host);
        FlushListener flushes = new FlushListener(
                take(registry, EventType.FLUSH),
                take(registry, EventType.AUTO_FLUSH),
                sessions,
                phases,
                spaces,
                dialect);
        prepend(registry, EventType.FLUSH, flushes);
        prepend(registry, EventType.AUTO_FLUSH, flushes);

        HibernateVersions.beforePreFlush(registry, session -> phases.beforePreFlush(sessions.of(session)));

        append(
                registry,
                EventType.FLUSH_ENTITY,
                new EntityFlushListener(
                        take(registry, EventType.FLUSH_ENTITY),
                        sessions,
                        watched,
                        schema,
                        planner,
                        keptLinks,
                        softRemovals,
                        successors,
                        spaces,
                        host));

        DeleteStatementListener deletes = new DeleteStatementListener(
                take(registry, EventType.PRE_DELETE),
                sessions,
                planner,
                new HeldDeletes(graph, schema, host, keptLinks));
        append(registry, EventType.PRE_DELETE, deletes);
        registry.getEventListenerGroup(EventType.PRE_DELETE).addDuplicationStrategy(deletes);
        ProxyRemovals proxies = new ProxyRemovals(schema, deletes::hasVetoers);
        append(
                registry,
                EventType.DELETE,
                new RemoveListener(take(registry, EventType.DELETE), sessions, removals, proxies));
        append(registry, EventType.REFRESH, new RefreshListener(take(registry, EventType.REFRESH), schema));
        Partners partners = new Partners(schema, hiding);
        append(
                registry,
                EventType.POST_LOAD,
                new PostLoadListener(take(registry, EventType.POST_LOAD), sessions, schema, partners));

        WriteListener writes =
                new WriteListener(sessions, watched, host, planner, recorder, dialect.locksReferencedRows());

        append(registry, EventType.PRE_INSERT, writes);
        append(registry, EventType.PRE_UPDATE, writes);
        append(registry, EventType.PRE_COLLECTION_RECREATE, writes);
        append(registry, EventType.PRE_COLLECTION_REMOVE, writes);
        append(registry, EventType.PRE_COLLECTION_UPDATE, writes);
        append(registry, EventType.POST_INSERT, writes);
        append(registry, EventType.POST_UPDATE, writes);
        append(registry, EventType.POST_DELETE, writes);

        KeptValuesListener kept = new KeptValuesListener(schema, host);
        prepend(registry, EventType.FLUSH_ENTITY, kept);
        prepend(registry, EventType.PRE_INSERT, kept);
        prepend(registry, EventType.PRE_UPDATE, kept);
        append(registry, EventType.MERGE, new MergeListener(take(registry, EventType.MERGE), sessions, schema));

        if (schema.entities().stream().anyMatch(entity -> entity.type().hasTrash())) {
            append(
                    registry,
                    EventType.DELETE,
                    new SoftRemoveListener(take(registry, EventType.DELETE), sessions, schema, host, softRemovals));
            append(registry, EventType.LOAD, finds(registry, partners));
            take(registry, EventType.PRE_UPDATE)
                    .forEach(listener ->
                            append(registry, EventType.PRE_UPDATE, ValidationBypass.around(listener, schema)));
            append(registry, EventType.PRE_INSERT, successors);
            append(registry, EventType.PRE_UPDATE, successors);
            append(registry, EventType.PERSIST, new UnremoveListener(sessions, softRemovals));
            HiddenLinks hidden = new HiddenLinks(sessions, schema, host);
            append(registry, EventType.PRE_COLLECTION_REMOVE, hidden);
            append(registry, EventType.PRE_COLLECTION_UPDATE, hidden);
        }
    }

    public void watchBulkWrites(SessionFactoryImplementor factory) {
        bulk.install(factory);
    }

    public SessionState stateOf(EventSource session) {
        return sessions.of(session);
    }

    /** Records what callbacks do during a cascade, for the one that follows. */
    public CallbackWitness witnessFor(SessionState state) {
        return new CallbackWitness() {
            @Override
            public void callbacksRan() {
                state.backlog().requestFlush();
            }

            @Override
            public void callbackEdited(
                    MappedEntity entity, Key key, @Nullable Object[] before, @Nullable Object[] after, int[] dirty) {
                Tracking tracking = watched.of(entity.persister());
                if (tracking != null && !host.isSuspended()) {
                    recorder.editedByCallback(state, tracking, key, before, after, dirty);
                }
            }

            @Override
            public boolean isOwn(Object listener) {
                return listener instanceof WriteListener;
            }
        };
    }

    private void beforeCommit(SessionState state) {
        bulk.beforeCommit(state);
        phases.beforeCommit(state);
    }

    /** The loaders that fire no event are to treat what they find as {@code find} does. */
    private FindListener finds(EventListenerRegistry registry, Partners partners) {
        FindListener finds = new FindListener(take(registry, EventType.LOAD), sessions, graph, schema);
        hiding.start(new Hiding.Sessions() {
            @Override
            public boolean hides(EventSource session, Object instance) {
                return finds.hides(session, instance);
            }

            @Override
            public void attributesLoaded(EventSource session, Object instance) {
                MappedEntity entity = schema.find(session.getEntityPersister(null, instance));
                if (entity != null) {
                    partners.loaded(session, entity, instance);
                }
            }
        });
        return finds;
    }

    /** Hibernate Search stays where it is, since it builds its documents at the end of a flush, and must come after the cascade. */
    private static <L> List<L> take(EventListenerRegistry registry, EventType<L> type) {
        EventListenerGroup<L> group = registry.getEventListenerGroup(type);
        List<L> listeners = new ArrayList<>();
        group.fireEventOnEachListener(listeners, (listener, list) -> list.add(listener));
        group.clearListeners();
        listeners.stream().filter(SearchListener::is).forEach(group::appendListener);
        return listeners.stream()
                .filter(listener -> !SearchListener.is(listener))
                .toList();
    }

    private static <L> void append(EventListenerRegistry registry, EventType<L> type, L listener) {
        registry.getEventListenerGroup(type).appendListener(listener);
    }

    private static <L> void prepend(EventListenerRegistry registry, EventType<L> type, L listener) {
        registry.getEventListenerGroup(type).prependListener(listener);
    }
}
