package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.hiding.View;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/** Tells the application's Hibernate filters from that of the tenant, and from those that stand for a {@link View}. */
public final class ApplicationFilters {

    private ApplicationFilters() {}

    public static List<String> enabledIn(SharedSessionContractImplementor session) {
        return session.getLoadQueryInfluencers().getEnabledFilterNames().stream()
                .filter(name -> !name.equals(HibernateInternals.TENANT_FILTER)
                        && !View.filters().contains(name))
                .toList();
    }
}
