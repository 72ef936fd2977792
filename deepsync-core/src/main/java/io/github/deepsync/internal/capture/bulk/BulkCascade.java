package io.github.deepsync.internal.capture.bulk;

import io.github.deepsync.UnseenWriteException;
import io.github.deepsync.internal.bridge.BulkExecutionHook;
import io.github.deepsync.internal.bridge.BulkQuery;
import io.github.deepsync.internal.capture.state.BulkStatement;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.capture.state.WatchedTypes;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.report.DistinctRows;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowAuditor;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.hibernate.FlushMode;
import org.hibernate.event.spi.EventSource;
import org.hibernate.query.sqm.tree.SqmDmlStatement;
import org.hibernate.query.sqm.tree.delete.SqmDeleteStatement;
import org.hibernate.query.sqm.tree.insert.SqmInsertStatement;
import org.hibernate.query.sqm.tree.update.SqmUpdateStatement;
import org.jspecify.annotations.Nullable;

/** Runs the bulk statements that something depends on, so that they cascade as the same changes through entities would. */
public final class BulkCascade implements BulkExecutionHook.Executor {
    private final SyncGraph graph;
    private final Schema schema;
    private final WatchedTypes watchedTypes;
    private final SessionStates sessions;
    private final CascadeTrigger trigger;
    private final BiConsumer<SessionState, Boolean> cascade;

    /** Set while this thread runs the parts of an update. */
    @SuppressWarnings("ThreadLocalUsage") // There is one for each factory.
    private final ThreadLocal<@Nullable BulkQuery> running = new ThreadLocal<>();

    /** Takes what runs the cascade of a session's backlog, given whether that may flush. */
    public BulkCascade(
            SyncGraph graph,
            Schema schema,
            WatchedTypes watchedTypes,
            SessionStates sessions,
            CascadeTrigger trigger,
            BiConsumer<SessionState, Boolean> cascade) {
        this.graph = graph;
        this.schema = schema;
        this.watchedTypes = watchedTypes;
        this.sessions = sessions;
        this.trigger = trigger;
        this.cascade = cascade;
    }

    /** While cascades are suspended a {@code remove} is still soft, and so is a delete. */
    @Override
    public boolean takes(SqmDmlStatement<?> statement) {
        return running.get() == null
                && Lists.any(entitiesOf(statement), entity -> {
                    WatchedAttributes watched = trigger.isSuspended() ? null : watchedTypes.of(entity.persister());
                    if (statement instanceof SqmDeleteStatement) {
                        return entity.type().hasTrash() || (watched != null && deleteMatters(entity.type()));
                    }
                    return watched != null
                            && (statement instanceof SqmUpdateStatement<?> update
                                    ? Assignments.of(update, entity).matter(watched, graph)
                                    : insertMatters(entity.type()));
                });
    }

    private boolean deleteMatters(EntityType type) {
        return type.deleteStyle() == DeleteStyle.SOFT_REMOVE
                || BulkStatement.comingOrGoingMatters(type, true, graph)
                || !graph.databaseCascadesFrom(type).isEmpty()
                || Lists.any(graph.routesFrom(type), graph::keepsLinksOfDeleted);
    }

    private boolean insertMatters(EntityType type) {
        return BulkStatement.comingOrGoingMatters(type, false, graph)
                || Lists.any(graph.channelsOf(type), RollupChannel.class::isInstance)
                || Lists.any(graph.routesFrom(type), route -> trigger.guards(route.reverse()));
    }

    @Override
    public int execute(BulkQuery query, IntSupplier usual) {
        SessionState state = requireFollowable(query);
        boolean mayFlush = state.session.getHibernateFlushMode() != FlushMode.MANUAL;
        if (mayFlush) {
            state.session.flush();
        }
        try {
            int rows = query.statement() instanceof SqmDeleteStatement
                    ? delete(query, state)
                    : unflushed(
                            state,
                            () -> query.statement() instanceof SqmUpdateStatement
                                    ? update(query, state)
                                    : insert(query, state, usual));
            cascade.accept(state, mayFlush);
            return rows;
        } catch (RuntimeException | Error failure) {
            state.fail();
            throw failure;
        }
    }

    private int delete(BulkQuery query, SessionState state) {
        List<Key> rows = unflushed(state, () -> lockMatches(query, trigger.rowsOf(state)));
        if (state.backlog().hasChanges()) {
            trigger.cascade(state, false);
        }
        trigger.remove(state, BulkQuery.targetOf(query.statement()), rows);
        return rows.size();
    }

    private int update(BulkQuery query, SessionState state) {
        RowAccess access = trigger.rowsOf(state);
        List<Key> rows = lockMatches(query, access);
        running.set(query);
        try {
            return new BulkUpdate(
                            query,
                            watchedIn(query.statement()),
                            new StatementChanges(graph, state, trigger, access),
                            schema)
                    .run(rows);
        } finally {
            running.remove();
        }
    }

    /** No database tells every kind of id that an insert has made, so the table's keys are read before and after. */
    private int insert(BulkQuery query, SessionState state, IntSupplier usual) {
        WatchedAttributes watched = watchedIn(query.statement()).get(0);
        RowAccess access = trigger.rowsOf(state);
        DistinctRows known = new DistinctRows();
        Consumer<Consumer<List<Key>>> forEachUnknown = action -> RowAuditor.Page.forEach(
                after -> access.auditor().all(watched.type(), after),
                keys -> action.accept(Lists.filter(keys, key -> known.add(watched.type(), key))),
                (found, done) -> {});
        forEachUnknown.accept(keys -> {});
        int rows = usual.getAsInt();
        if (rows > 0) {
            StatementChanges changes = new StatementChanges(graph, state, trigger, access);
            forEachUnknown.accept(keys -> changes.inserted(watched, keys));
        }
        return rows;
    }

    private List<Key> lockMatches(BulkQuery query, RowAccess access) {
        return new MatchedRows(query, entitiesOf(query.statement()), graph, trigger.settings(), access).lock();
    }

    /** A flush between two parts of a statement would cascade half of it. */
    private static <T> T unflushed(SessionState state, Supplier<T> work) {
        FlushMode mode = state.session.getHibernateFlushMode();
        state.session.setHibernateFlushMode(FlushMode.MANUAL);
        try {
            return work.get();
        } finally {
            state.session.setHibernateFlushMode(mode);
        }
    }

    private SessionState requireFollowable(BulkQuery query) {
        SqmDmlStatement<?> statement = query.statement();
        if (!(query.session() instanceof EventSource session)) {
            throw refusal(statement, "runs in a StatelessSession", "Run it in an EntityManager");
        }
        SessionState state = sessions.of(session);
        if (state.flush != null) {
            throw refusal(
                    statement, "runs in the middle of a flush", "Run it outside JPA callbacks, or in a SyncListener");
        }
        if (statement instanceof SqmInsertStatement<?> insert) {
            if (insert.getConflictClause() != null && insert.getConflictClause().getConflictAction() != null) {
                throw refusal(
                        statement,
                        "updates rows on a conflict",
                        "Run an update, and then an insert with \"do nothing\"");
            }
        } else if (!query.canBeTakenApart()) {
            throw refusal(
                    statement,
                    "has a with clause, or a subquery in the condition of a join",
                    "Use a plain subquery in its where clause");
        }
        if (statement instanceof SqmUpdateStatement<?> update
                && Lists.any(entitiesOf(statement), entity -> Assignments.of(update, entity)
                        .changeId())) {
            throw refusal(statement, "changes the id", "Insert new rows, and delete the old ones");
        }
        return state;
    }

    static UnseenWriteException refusal(SqmDmlStatement<?> statement, String cause, String remedy) {
        return new UnseenWriteException(
                BulkStatement.describe(statement, BulkQuery.targetOf(statement).getSimpleName()) + " " + cause
                        + ", so no cascade could follow it, and it was not run. " + remedy
                        + (statement instanceof SqmDeleteStatement
                                ? "."
                                : ". Or run it within DeepSync.withoutSync, and call repair afterwards."));
    }

    /** An insert makes rows of just the type that it names. */
    private List<MappedEntity> entitiesOf(SqmDmlStatement<?> statement) {
        Class<?> target = BulkQuery.targetOf(statement);
        return Lists.filter(
                schema.entitiesOf(target),
                entity -> !(statement instanceof SqmInsertStatement)
                        || entity.type().javaType() == target);
    }

    private List<WatchedAttributes> watchedIn(SqmDmlStatement<?> statement) {
        return entitiesOf(statement).stream()
                .map(entity -> watchedTypes.of(entity.persister()))
                .filter(Objects::nonNull)
                .toList();
    }
}
