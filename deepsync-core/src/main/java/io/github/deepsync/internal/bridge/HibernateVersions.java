package io.github.deepsync.internal.bridge;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.hibernate.CacheMode;
import org.hibernate.Hibernate;
import org.hibernate.Version;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.AbstractEvent;
import org.hibernate.event.spi.AutoFlushEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.PostDeleteEvent;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.event.spi.PreFlushEventListener;
import org.hibernate.jpa.event.spi.CallbackRegistry;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.spi.QueryParameterBindings;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.sql.StandardSqmTranslatorFactory;
import org.hibernate.query.sqm.tree.predicate.SqmPredicate;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.hibernate.sql.ast.SqlAstTranslator;
import org.hibernate.sql.ast.spi.SqlAstCreationContext;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.jspecify.annotations.Nullable;

/** Bridges what Hibernate 6.6, 7.2 and 7.4 spell differently.   */
public final class HibernateVersions {
    static final String TESTED = "a Hibernate that it is tested with: 6.6, 7.2 or 7.4";

    private static final MethodHandle SESSION_OF_EVENT =
            find(() -> MethodHandles.publicLookup().unreflect(AbstractEvent.class.getMethod("getSession")));
    private static final MethodHandle NEW_POST_UPDATE = onlyConstructor(PostUpdateEvent.class);
    private static final MethodHandle NEW_POST_DELETE = onlyConstructor(PostDeleteEvent.class);

    private HibernateVersions() {}

    /** The session of an event, or null if it is a stateless one. */
    public static @Nullable EventSource sessionOf(AbstractEvent event) {
        return call(() -> SESSION_OF_EVENT.invoke(event)) instanceof EventSource session ? session : null;
    }

    /** The session of an event of either kind. Hibernate 6.6 does not tell a stateless one. */
    public static @Nullable SharedSessionContractImplementor anySessionOf(AbstractEvent event) {
        return (SharedSessionContractImplementor) call(() -> SESSION_OF_EVENT.invoke(event));
    }

    public static PostUpdateEvent postUpdate(
            Object entity,
            Object id,
            @Nullable Object[] state,
            @Nullable Object[] oldState,
            int[] dirty,
            EntityPersister persister,
            EventSource session) {
        return (PostUpdateEvent) Objects.requireNonNull(
                call(() -> NEW_POST_UPDATE.invoke(entity, id, state, oldState, dirty, persister, session)));
    }

    public static PostDeleteEvent postDelete(
            Object entity, Object id, @Nullable Object[] state, EntityPersister persister, EventSource session) {
        return (PostDeleteEvent)
                Objects.requireNonNull(call(() -> NEW_POST_DELETE.invoke(entity, id, state, persister, session)));
    }

    /** Loads entities from the database, never from a shared cache. Those with {@code @Deleted} are found, and other hidden ones are not. */
    @SuppressWarnings({"deprecation", "removal"})
    public static List<Object> load(EventSource session, EntityPersister persister, List<Object> ids) {
        return session
                .byMultipleIds(persister.getEntityName())
                .with(CacheMode.IGNORE)
                .enableSessionCheck(true)
                .enableReturnOfDeletedEntities(true)
                .withBatchSize(ids.size())
                .multiLoad(ids)
                .stream()
                .filter(Objects::nonNull)
                .map(Hibernate::unproxy)
                .filter(instance -> !isRemoved(session, instance))
                .toList();
    }

    /** Whether the session is to delete an entity, or has. One that is not loaded does not count. */
    public static boolean isRemoved(EventSource session, @Nullable Object reference) {
        EntityEntry entry = reference != null && Hibernate.isInitialized(reference)
                ? session.getPersistenceContextInternal().getEntry(Hibernate.unproxy(reference))
                : null;
        return entry != null && entry.getStatus().isDeletedOrGone();
    }

    @SuppressWarnings({"deprecation", "removal"})
    public static CallbackRegistry callbacks(SessionFactoryImplementor factory) {
        return factory.getEventEngine().getCallbackRegistry();
    }

    /** A query as text, and the tree that it was written from. */
    public record Translation(String sql, SelectStatement tree) {}

    /** Translates an HQL query to SQL, without a session. */
    public static Translation toSql(SessionFactoryImplementor factory, String hql) {
        SqmSelectStatement<?> query = (SqmSelectStatement<?>)
                factory.getQueryEngine().getHqlTranslator().translate(hql, Object.class);
        SqlAstCreationContext context =
                factory instanceof SqlAstCreationContext itself ? itself : factory.getSqlTranslationEngine();
        SelectStatement tree = new StandardSqmTranslatorFactory()
                .createSelectTranslator(
                        query,
                        QueryOptions.NONE,
                        DomainParameterXref.from(query),
                        QueryParameterBindings.empty(),
                        new LoadQueryInfluencers(factory),
                        context,
                        false)
                .translate()
                .getSqlAst();
        SqlAstTranslator<? extends JdbcOperation> translator = factory.getJdbcServices()
                .getJdbcEnvironment()
                .getSqlAstTranslatorFactory()
                .buildSelectTranslator(factory, tree);
        return new Translation(translator.translate(null, QueryOptions.NONE).getSqlString(), tree);
    }

    /**
     * Has an action run before the check for transient references that precedes a query. Hibernate 7 has an event for
     * that moment; 6.6 calls {@code onAutoPreFlush} on the auto-flush listeners instead.
     */
    public static void beforePreFlush(EventListenerRegistry registry, Consumer<EventSource> action) {
        if (EventType.values().stream().anyMatch(type -> type.eventName().equals("pre-flush"))) {
            PreFlush.prepend(registry, action);
        } else {
            Hook.REMOVALS_BEFORE_QUERIES.require(() -> hasMethod(AutoFlushEventListener.class, "onAutoPreFlush"));
        }
    }

    /** Passes on the call that Hibernate 6.6 makes before a query. */
    public static void autoPreFlush(AutoFlushEventListener listener, EventSource session) {
        call(() -> MethodHandles.publicLookup()
                .findVirtual(
                        AutoFlushEventListener.class,
                        "onAutoPreFlush",
                        MethodType.methodType(void.class, EventSource.class))
                .invoke(listener, session));
    }

    /** The {@code on} of a join in a query's tree, if it has one. The interface that tells it differs by version. */
    static @Nullable SqmPredicate conditionOf(Object join) {
        return hasMethod(join.getClass(), "getJoinPredicate")
                ? (SqmPredicate)
                        call(() -> join.getClass().getMethod("getJoinPredicate").invoke(join))
                : null;
    }

    public static boolean hasMethod(Class<?> type, String name) {
        return Arrays.stream(type.getMethods())
                .anyMatch(method -> method.getName().equals(name));
    }

    /** Whether a class is there to be loaded. */
    static boolean hasClass(String name) {
        return HibernateVersions.class.getClassLoader().getResource(name.replace('.', '/') + ".class") != null;
    }

    private static MethodHandle onlyConstructor(Class<?> type) {
        return find(() -> MethodHandles.publicLookup().unreflectConstructor(type.getConstructors()[0]));
    }

    private static MethodHandle find(Call lookup) {
        return (MethodHandle) Objects.requireNonNull(call(lookup));
    }

    private static @Nullable Object call(Call call) {
        try {
            return call.run();
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable reflective) {
            throw new LinkageError(
                    "DeepSync does not support Hibernate " + Version.getVersionString() + ". Use " + TESTED + ".",
                    reflective);
        }
    }

    private interface Call {
        @Nullable
        Object run() throws Throwable;
    }

    /** A class of its own, so that it is never loaded on 6.6. */
    private static final class PreFlush {

        static void prepend(EventListenerRegistry registry, Consumer<EventSource> action) {
            PreFlushEventListener listener = event -> action.accept(event.getEventSource());
            registry.getEventListenerGroup(EventType.PRE_FLUSH).prependListener(listener);
        }
    }
}
