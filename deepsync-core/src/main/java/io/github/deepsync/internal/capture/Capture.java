package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.bridge.BulkExecutionHook;
import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.bridge.SearchListener;
import io.github.deepsync.internal.capture.bulk.BulkCascade;
import io.github.deepsync.internal.capture.bulk.BulkWatch;
import io.github.deepsync.internal.capture.flush.DeleteStatementListener;
import io.github.deepsync.internal.capture.flush.EnhancedEntities;
import io.github.deepsync.internal.capture.flush.EntityFlushListener;
import io.github.deepsync.internal.capture.flush.FlushListener;
import io.github.deepsync.internal.capture.flush.FlushPhases;
import io.github.deepsync.internal.capture.flush.FlushPrelude;
import io.github.deepsync.internal.capture.flush.KeptValuesListener;
import io.github.deepsync.internal.capture.flush.PostLoadListener;
import io.github.deepsync.internal.capture.flush.PreFlushInspector;
import io.github.deepsync.internal.capture.flush.QuerySpaces;
import io.github.deepsync.internal.capture.flush.WriteListener;
import io.github.deepsync.internal.capture.flush.WriteRecorder;
import io.github.deepsync.internal.capture.remove.HeldDeletes;
import io.github.deepsync.internal.capture.remove.KeptLinks;
import io.github.deepsync.internal.capture.remove.MergeListener;
import io.github.deepsync.internal.capture.remove.ProxyRemovals;
import io.github.deepsync.internal.capture.remove.RefreshListener;
import io.github.deepsync.internal.capture.remove.RemoveInterceptor;
import io.github.deepsync.internal.capture.remove.RemoveListener;
import io.github.deepsync.internal.capture.softdelete.FindListener;
import io.github.deepsync.internal.capture.softdelete.HiddenLinks;
import io.github.deepsync.internal.capture.softdelete.OneToOneSuccessors;
import io.github.deepsync.internal.capture.softdelete.SoftRemoveListener;
import io.github.deepsync.internal.capture.softdelete.SoftRemover;
import io.github.deepsync.internal.capture.softdelete.UnremoveListener;
import io.github.deepsync.internal.capture.softdelete.ValidationBypass;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.LinkEnds;
import io.github.deepsync.internal.capture.state.LinkWatch;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.capture.state.WatchedTypes;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.hiding.Hiding;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.CallbackWitness;
import io.github.deepsync.internal.session.entities.PartnerCorrector;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.service.spi.EventListenerGroup;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/**
 * Puts DeepSync's listeners into one session factory. A flush goes through them like this:
 *
 * <ol>
 *   <li>{@link RemoveInterceptor} clears references to removed entities out of Hibernate's way.
 *   <li>{@link PreFlushInspector} notes what will be written, and {@link FlushPrelude} locks before the first statement.
 *   <li>{@link WriteRecorder} notes what was written.
 *   <li>{@link LinkWatch} finds the links that changed, and the {@link CascadeTrigger} runs the cascade.
 * </ol>
 */
public final class Capture {

    private final SyncGraph graph;
    private final Schema schema;
    private final SqlDialect dialect;
    private final CascadeTrigger trigger;
    private final Hiding hiding;
    private final WatchedTypes watchedTypes;
    private final SessionStates sessions;
    private final BulkWatch bulk;
    private final PreFlushInspector inspector;
    private final FlushPrelude prelude;
    private final WriteRecorder recorder;
    private final KeptLinks keptLinks;
    private final RemoveInterceptor removals;
    private final FlushPhases phases;

    public Capture(SyncGraph graph, Schema schema, SqlDialect dialect, Hiding hiding, CascadeTrigger trigger) {
        this.hiding = hiding;
        this.dialect = dialect;
        this.graph = graph;
        this.schema = schema;
        this.trigger = trigger;
        this.watchedTypes = new WatchedTypes(graph, schema);
        this.sessions = new SessionStates(this::beforeCommit);
        this.bulk = new BulkWatch(graph, schema, sessions, trigger);
        this.inspector = new PreFlushInspector(graph, schema, trigger);
        this.prelude = new FlushPrelude(graph, schema, trigger);
        this.recorder = new WriteRecorder(graph, new LinkEnds(schema), inspector, trigger);
        this.keptLinks = new KeptLinks(schema, trigger, watchedTypes.all());
        this.removals = new RemoveInterceptor(graph, schema, trigger, keptLinks, watchedTypes.all());
        this.phases = new FlushPhases(
                trigger, prelude, recorder, removals, keptLinks, new EnhancedEntities(schema, trigger, watchedTypes));
    }

    public void register(EventListenerRegistry registry) {
        QuerySpaces spaces = new QuerySpaces(graph, schema, watchedTypes.all());
        OneToOneSuccessors successors = new OneToOneSuccessors(sessions, schema, hiding, trigger);
        SoftRemover softRemovals = new SoftRemover(schema, trigger);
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
                        watchedTypes,
                        schema,
                        inspector,
                        keptLinks,
                        softRemovals,
                        successors,
                        spaces,
                        trigger));

        DeleteStatementListener deletes = new DeleteStatementListener(
                take(registry, EventType.PRE_DELETE),
                sessions,
                prelude,
                new HeldDeletes(graph, schema, trigger, keptLinks));
        append(registry, EventType.PRE_DELETE, deletes);
        registry.getEventListenerGroup(EventType.PRE_DELETE).addDuplicationStrategy(deletes);
        ProxyRemovals proxies = new ProxyRemovals(schema, deletes::hasVetoers, WriteListener.class::isInstance);
        append(
                registry,
                EventType.DELETE,
                new RemoveListener(take(registry, EventType.DELETE), sessions, removals, proxies));
        append(registry, EventType.REFRESH, new RefreshListener(take(registry, EventType.REFRESH), schema));
        PartnerCorrector partners = new PartnerCorrector(schema, hiding);
        append(
                registry,
                EventType.POST_LOAD,
                new PostLoadListener(take(registry, EventType.POST_LOAD), sessions, schema, partners));

        WriteListener writes = new WriteListener(
                sessions, watchedTypes, trigger, inspector, prelude, recorder, dialect.locksReferencedRows());

        append(registry, EventType.PRE_INSERT, writes);
        append(registry, EventType.PRE_UPDATE, writes);
        append(registry, EventType.PRE_COLLECTION_RECREATE, writes);
        append(registry, EventType.PRE_COLLECTION_REMOVE, writes);
        append(registry, EventType.PRE_COLLECTION_UPDATE, writes);
        append(registry, EventType.POST_INSERT, writes);
        append(registry, EventType.POST_UPDATE, writes);
        append(registry, EventType.POST_DELETE, writes);

        KeptValuesListener kept = new KeptValuesListener(schema, trigger);
        prepend(registry, EventType.FLUSH_ENTITY, kept);
        prepend(registry, EventType.PRE_INSERT, kept);
        prepend(registry, EventType.PRE_UPDATE, kept);
        append(registry, EventType.MERGE, new MergeListener(take(registry, EventType.MERGE), sessions, schema));

        if (schema.entities().stream().anyMatch(entity -> entity.type().hasTrash())) {
            append(
                    registry,
                    EventType.DELETE,
                    new SoftRemoveListener(take(registry, EventType.DELETE), sessions, schema, trigger, softRemovals));
            HiddenLinks hidden = new HiddenLinks(sessions, schema, trigger);
            append(registry, EventType.LOAD, finds(registry, partners, hidden));
            take(registry, EventType.PRE_UPDATE)
                    .forEach(listener ->
                            append(registry, EventType.PRE_UPDATE, ValidationBypass.around(listener, schema)));
            append(registry, EventType.PRE_INSERT, successors);
            append(registry, EventType.PRE_UPDATE, successors);
            append(registry, EventType.PERSIST, new UnremoveListener(sessions, softRemovals));
            append(registry, EventType.PRE_COLLECTION_REMOVE, hidden);
            append(registry, EventType.PRE_COLLECTION_UPDATE, hidden);
        }
    }

    public void watchBulkWrites(SessionFactoryImplementor factory) {
        bulk.install(factory);
    }

    public void cascadeBulkWrites(SessionFactoryImplementor factory) {
        BulkExecutionHook.install(
                factory, new BulkCascade(graph, schema, watchedTypes, sessions, trigger, phases::afterStatement));
    }

    public SessionState stateOf(EventSource session) {
        return sessions.of(session);
    }

    /** Records what callbacks do during a cascade, for the one that follows. */
    public CallbackWitness witnessFor(SessionState state) {
        return new CallbackWitness() {
            @Override
            public void callbacksRan() {
                state.runsApplicationCode();
            }

            @Override
            public void callbackEdited(
                    MappedEntity entity, Key key, @Nullable Object[] before, @Nullable Object[] after, int[] dirty) {
                WatchedAttributes watched = watchedTypes.of(entity.persister());
                if (watched != null && !trigger.isSuspended()) {
                    recorder.editedByCallback(state, watched, key, before, after, dirty);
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
    private FindListener finds(EventListenerRegistry registry, PartnerCorrector partners, HiddenLinks hidden) {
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

            @Override
            public void removeLinks(
                    EventSource session,
                    CollectionPersister collection,
                    Object owner,
                    @Nullable String statement,
                    Runnable usual) {
                hidden.removeAll(session, collection, owner, statement, usual);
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
