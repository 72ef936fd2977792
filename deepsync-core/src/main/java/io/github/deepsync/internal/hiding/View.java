package io.github.deepsync.internal.hiding;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Which deleted rows a session sees. Each view but the usual one is an empty fetch profile. Hibernate keeps query plans
 * apart by the profiles that are enabled, and the query cache keeps results apart by their SQL.
 */
public enum View {
    /** None. */
    LIVE,
    /** Those that are asked for. Collections and partners, which stay in the session, go on hiding theirs. */
    TRASH,
    /** All. */
    ALL;

    private final String profile = "deepsync_view_" + name().toLowerCase(Locale.ROOT);

    public static View of(SharedSessionContractImplementor session) {
        return of(session.getLoadQueryInfluencers());
    }

    static View of(LoadQueryInfluencers influencers) {
        if (!influencers.hasEnabledFetchProfiles()) {
            return LIVE;
        }
        Set<String> enabled = influencers.getEnabledFetchProfileNames();
        return enabled.contains(ALL.profile) ? ALL : enabled.contains(TRASH.profile) ? TRASH : LIVE;
    }

    /** The fetch profiles that a factory needs. */
    public static List<String> profiles() {
        return List.of(TRASH.profile, ALL.profile);
    }

    /** Runs work in this view, or in a wider one that the session has already. */
    public <T extends @Nullable Object> T during(SharedSessionContractImplementor session, Supplier<T> work) {
        LoadQueryInfluencers influencers = session.getLoadQueryInfluencers();
        // A factory in which nothing has @Deleted has no such profile, and hides nothing.
        if (of(influencers).compareTo(this) >= 0 || !session.getFactory().containsFetchProfileDefinition(profile)) {
            return work.get();
        }
        influencers.enableFetchProfile(profile);
        try {
            return work.get();
        } finally {
            influencers.disableFetchProfile(profile);
        }
    }
}
