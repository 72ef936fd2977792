package io.github.deepsync.internal.hiding;

import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Which deleted rows a session sees. Each view but the usual one is a filter that nothing is mapped to. While any filter
 * is enabled Hibernate uses no cached query plan, and keeps cached results apart. A fetch profile would keep the plans,
 * but changes how Hibernate joins.
 */
public enum View {
    /** None. */
    LIVE,
    /** Those that are asked for. Collections and partners, which stay in the session, go on hiding theirs. */
    TRASH,
    /** All. */
    ALL;

    private final String filter = "deepsync_view_" + name().toLowerCase(Locale.ROOT);

    public static View of(SharedSessionContractImplementor session) {
        return of(session.getLoadQueryInfluencers());
    }

    static View of(LoadQueryInfluencers influencers) {
        if (!influencers.hasEnabledFilters()) {
            return LIVE;
        }
        return influencers.getEnabledFilter(ALL.filter) != null
                ? ALL
                : influencers.getEnabledFilter(TRASH.filter) != null ? TRASH : LIVE;
    }

    /** The filters that a factory needs. */
    public static List<String> filters() {
        return List.of(TRASH.filter, ALL.filter);
    }

    /** Runs work in this view, or in a wider one that the session has already. */
    public <T extends @Nullable Object> T during(SharedSessionContractImplementor session, Supplier<T> work) {
        LoadQueryInfluencers influencers = session.getLoadQueryInfluencers();
        // A factory in which nothing has @Deleted has no such filter, and hides nothing.
        if (of(influencers).compareTo(this) >= 0
                || !session.getFactory().getDefinedFilterNames().contains(filter)) {
            return work.get();
        }
        influencers.enableFilter(filter);
        try {
            return work.get();
        } finally {
            influencers.disableFilter(filter);
        }
    }
}
