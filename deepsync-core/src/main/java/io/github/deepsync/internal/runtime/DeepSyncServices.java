package io.github.deepsync.internal.runtime;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.hiding.HidingPersisterFactory;
import io.github.deepsync.internal.session.search.SearchIndex;
import java.util.Map;
import org.hibernate.boot.registry.StandardServiceInitiator;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.persister.spi.PersisterFactory;
import org.hibernate.service.spi.ServiceContributor;
import org.hibernate.service.spi.ServiceRegistryImplementor;

/** Lets DeepSync make the persisters and join the search mapping of a factory that was given an {@link Installation}. It is found by the service loader. */
public final class DeepSyncServices implements ServiceContributor, StandardServiceInitiator<PersisterFactory> {

    @Override
    public void contribute(StandardServiceRegistryBuilder services) {
        if (services.getSettings().get(Installation.SETTING) instanceof Installation) {
            services.addInitiator(this);
            SearchIndex.install(services);
        }
    }

    @Override
    public Class<PersisterFactory> getServiceInitiated() {
        return PersisterFactory.class;
    }

    @Override
    public PersisterFactory initiateService(Map<String, Object> settings, ServiceRegistryImplementor services) {
        return new HidingPersisterFactory(HibernateInternals.usualPersisterFactory(settings, services));
    }
}
