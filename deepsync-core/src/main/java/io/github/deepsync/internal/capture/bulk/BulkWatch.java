package io.github.deepsync.internal.capture.bulk;

import io.github.deepsync.UnseenWriteException;
import io.github.deepsync.internal.bridge.BulkStatementHook;
import io.github.deepsync.internal.bridge.InterceptedCall;
import io.github.deepsync.internal.capture.state.BulkStatement;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.report.SyncLog;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.settings.UnseenWrites;
import java.lang.ref.WeakReference;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.AutoFlushEvent;
import org.hibernate.event.spi.AutoFlushEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.sqm.tree.SqmDmlStatement;
import org.jspecify.annotations.Nullable;

/**
 * Notices bulk statements that a cascade should have followed. Hibernate has no event for them, but it translates each anew
 * for every execution. The translator does not know the session, which asks for an auto-flush straight afterwards.
 */
public final class BulkWatch implements AutoFlushEventListener {
    /** An application that builds statements from values has no end of them. */
    private static final int MOST_REMEMBERED = 1_000;

    private final SyncGraph graph;
    private final Schema schema;
    private final SessionStates sessions;
    private final CascadeTrigger trigger;

    @SuppressWarnings("ThreadLocalUsage") // There is one for each factory.
    private final ThreadLocal<@Nullable Translated> translated = new ThreadLocal<>();

    private final Set<String> warned = ConcurrentHashMap.newKeySet();

    public BulkWatch(SyncGraph graph, Schema schema, SessionStates sessions, CascadeTrigger trigger) {
        this.graph = graph;
        this.schema = schema;
        this.sessions = sessions;
        this.trigger = trigger;
    }

    public void install(SessionFactoryImplementor factory) {
        BulkStatementHook.install(factory, this::translating);
        factory.getEventEngine()
                .getListenerRegistry()
                .getEventListenerGroup(EventType.AUTO_FLUSH)
                .appendListener(this);
    }

    @Override
    public void onAutoFlush(AutoFlushEvent event) {
        Translated last = translated.get();
        if (last != null) {
            translated.remove();
            if (event.getSession()
                    .getLoadQueryInfluencers()
                    .equals(last.session().get())) {
                note(event.getSession(), last.statement());
            }
        }
    }

    public void beforeCommit(SessionState state) {
        for (BulkStatement statement : state.transaction().unseenWrites) {
            if (trigger.settings().unseenWrites() == UnseenWrites.FAIL) {
                state.fail();
                throw new UnseenWriteException(statement.message());
            }
            if (warned.add(warned.size() < MOST_REMEMBERED ? statement.identity() : statement.message())) {
                SyncLog.warn(statement.message());
            }
        }
    }

    private void translating(InterceptedCall call) {
        call.argument(SqmDmlStatement.class)
                .filter(any -> !trigger.isSuspended())
                .flatMap(statement -> BulkStatement.of(statement, graph, schema))
                .ifPresent(statement -> {
                    call.argument(LoadQueryInfluencers.class)
                            .ifPresent(
                                    session -> translated.set(new Translated(new WeakReference<>(session), statement)));
                    call.argument(DomainQueryExecutionContext.class)
                            .filter(context -> context.getSession() instanceof EventSource)
                            .ifPresent(context -> note((EventSource) context.getSession(), statement));
                });
    }

    private void note(EventSource session, BulkStatement statement) {
        sessions.of(session).transaction().unseenWrites.add(statement);
    }

    /** A stateless session asks for no flush, and must not be kept alive by what it left here. */
    private record Translated(WeakReference<LoadQueryInfluencers> session, BulkStatement statement) {}
}
