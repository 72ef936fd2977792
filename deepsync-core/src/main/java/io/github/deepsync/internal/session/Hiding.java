package io.github.deepsync.internal.session;

import io.github.deepsync.internal.compat.HibernateVersions;
import io.github.deepsync.internal.compat.Parts;
import java.util.Objects;
import java.util.function.Supplier;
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
        factory.getMappingMetamodel().forEachCollectionDescriptor(collection -> {
            if (collection.isManyToMany()) {
                HibernateVersions.allowFilterOnJoinTable(collection);
            }
        });
        Parts.replace(
                factory.getQueryEngine(),
                SqmTranslatorFactory.class,
                translators -> Parts.proxy(SqmTranslatorFactory.class, (unused, method, arguments) -> {
                    Object translator = Parts.call(translators, method, arguments);
                    LoadQueryInfluencers influencers = Parts.argument(arguments, LoadQueryInfluencers.class)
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
        StatementInspector inspector = Parts.replace(context, StatementInspector.class, next -> sql -> {
            String lifted = (inCollections ? sql.replace(NEVER_IN_COLLECTIONS, "1=1") : sql).replace(NEVER, "1=1");
            return Objects.requireNonNullElse(next.inspect(lifted), lifted);
        });
        try {
            return work.get();
        } finally {
            Parts.replace(context, StatementInspector.class, unused -> inspector);
            session.setCacheMode(mode);
        }
    }

    private static Object filtering(Object translator, LoadQueryInfluencers influencers) {
        return Parts.proxy(SqmTranslator.class, (unused, method, arguments) -> {
            if (!method.getName().equals("translate") || influencers.getEnabledFilter(FILTER) != null) {
                return Parts.call(translator, method, arguments);
            }
            influencers.enableFilter(FILTER);
            try {
                return Parts.call(translator, method, arguments);
            } finally {
                influencers.disableFilter(FILTER);
            }
        });
    }
}
