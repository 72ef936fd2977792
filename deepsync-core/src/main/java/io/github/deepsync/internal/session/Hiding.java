package io.github.deepsync.internal.session;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.internal.compat.Fields;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.hibernate.CacheMode;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.query.sqm.sql.SqmTranslator;
import org.hibernate.query.sqm.sql.SqmTranslatorFactory;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the rows that {@code @Deleted} marks out of queries and collections.
 *
 * <p>A static restriction on an entity would also hide it from the rows that refer to it, and an enabled filter turns off
 * the plan cache for every query. So entities have a filter that is enabled only while a query is translated, and
 * collections have a static restriction. Either way the SQL is the same for everyone, and is cached. It ends in a
 * comparison that is never true, which {@link #lifted} replaces on its way to the database.
 */
public final class Hiding {
    public static final String FILTER = "deepsync_live";

    private static final String NEVER = "70310=70311";

    private static final String NEVER_IN_COLLECTIONS = "70312=70313";

    private Hiding() {}

    public static String liftable(String isLive) {
        return "(" + isLive + " or " + NEVER + ")";
    }

    public static String liftableInCollections(String isLive) {
        return "(" + isLive + " or " + NEVER_IN_COLLECTIONS + ")";
    }

    /** Has a factory translate every query with the filter enabled. */
    public static void install(SessionFactoryImplementor factory) {
        replace(
                factory.getQueryEngine(),
                SqmTranslatorFactory.class,
                translators -> proxy(SqmTranslatorFactory.class, (unused, method, arguments) -> {
                    Object translator = call(translators, method, arguments);
                    LoadQueryInfluencers influencers = Arrays.stream(
                                    Objects.requireNonNullElse(arguments, new Object[0]))
                            .filter(LoadQueryInfluencers.class::isInstance)
                            .map(LoadQueryInfluencers.class::cast)
                            .findAny()
                            .orElse(null);
                    return influencers == null || translator == null ? translator : filtering(translator, influencers);
                }));
    }

    /**
     * Runs work whose statements see deleted rows. The shared caches are left out, since they hold what everyone sees.
     *
     * @param inCollections false if the collections that it loads, which stay in the session, are to hide them still
     */
    public static <T extends @Nullable Object> T lifted(EventSource session, boolean inCollections, Supplier<T> work) {
        CacheMode mode = session.getCacheMode();
        session.setCacheMode(CacheMode.IGNORE);
        Object context = session.getJdbcSessionContext();
        StatementInspector inspector = replace(context, StatementInspector.class, next -> sql -> {
            String lifted = (inCollections ? sql.replace(NEVER_IN_COLLECTIONS, "1=1") : sql).replace(NEVER, "1=1");
            return Objects.requireNonNullElse(next.inspect(lifted), lifted);
        });
        try {
            return work.get();
        } finally {
            replace(context, StatementInspector.class, unused -> inspector);
            session.setCacheMode(mode);
        }
    }

    private static Object filtering(Object translator, LoadQueryInfluencers influencers) {
        return proxy(SqmTranslator.class, (unused, method, arguments) -> {
            if (!method.getName().equals("translate") || influencers.getEnabledFilter(FILTER) != null) {
                return call(translator, method, arguments);
            }
            influencers.enableFilter(FILTER);
            try {
                return call(translator, method, arguments);
            } finally {
                influencers.disableFilter(FILTER);
            }
        });
    }

    /** Hibernate takes both parts as settings, but those are the application's, and would reach factories that need none. */
    private static <P> P replace(Object holder, Class<P> part, UnaryOperator<P> replacement) {
        Field field = Fields.of(holder.getClass(), Object.class).stream()
                .filter(each -> each.getType() == part)
                .findFirst()
                .orElseThrow(() -> new DeepSyncException("@Deleted does not support Hibernate "
                        + org.hibernate.Version.getVersionString() + ". Use a version that DeepSync is tested with."));
        P present = part.cast(Objects.requireNonNull(Fields.get(field, holder)));
        Fields.set(field, holder, replacement.apply(present));
        return present;
    }

    private static <P> P proxy(Class<P> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private static @Nullable Object call(Object target, Method method, Object @Nullable [] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException thrown) {
            throw Objects.requireNonNullElse(thrown.getCause(), thrown);
        }
    }
}
