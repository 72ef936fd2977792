package io.github.deepsync.internal.runtime;

import io.github.deepsync.internal.mapping.MappingReader;
import io.github.deepsync.internal.session.search.SearchIndex;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.spi.BootstrapContext;
import org.hibernate.engine.config.spi.ConfigurationService;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.integrator.spi.Integrator;
import org.hibernate.service.spi.SessionFactoryServiceRegistry;
import org.jspecify.annotations.Nullable;

/**
 * Where Hibernate meets DeepSync. It is found by the service loader, which leaves {@code hibernate.integrator_provider}
 * to the application, and does nothing in a factory that was given no {@link Installation}.
 */
public final class DeepSyncIntegrator implements Integrator {

    @Override
    public void integrate(Metadata metadata, BootstrapContext bootstrap, SessionFactoryImplementor factory) {
        Map<String, Object> settings = bootstrap
                .getServiceRegistry()
                .requireService(ConfigurationService.class)
                .getSettings();
        if (!(settings.get(Installation.SETTING) instanceof Installation installation)) {
            return;
        }
        MappingReader reader = new MappingReader(
                metadata,
                factory,
                installation.settings(),
                settings.get(SearchIndex.SETTING) instanceof SearchIndex search ? search : new SearchIndex());
        if (reader.foundAnnotations()) {
            factory.addObserver(new Starter(installation, reader, factory));
        }
    }

    @Override
    public void disintegrate(SessionFactoryImplementor factory, SessionFactoryServiceRegistry services) {
        // Abstract in Hibernate 6.6. The observer lets go of the factory.
    }

    /** Waits for the metamodel, which is not ready while integrators run. */
    @SuppressWarnings("serial")
    private static final class Starter implements SessionFactoryObserver {

        private final Installation installation;
        private final SessionFactoryImplementor factory;
        private @Nullable MappingReader reader;

        Starter(Installation installation, MappingReader reader, SessionFactoryImplementor factory) {
            this.installation = installation;
            this.reader = reader;
            this.factory = factory;
        }

        @Override
        public void sessionFactoryCreated(SessionFactory created) {
            SyncUnit unit = read();
            unit.start(factory);
            installation.add(factory, unit);
        }

        /** Hibernate validates the schema before it calls this observer, and closes the factory if a column is missing. */
        @Override
        public void sessionFactoryClosing(SessionFactory closing) {
            try {
                (reader == null ? installation.unitOf(factory) : Optional.of(read()))
                        .ifPresent(unit -> unit.startUpCheck.explainFailedStart());
            } catch (RuntimeException halfBuilt) {
                // What has failed the start is on its way to the user, and must not be replaced.
            }
        }

        private SyncUnit read() {
            MappingReader once = Objects.requireNonNull(reader);
            // It holds the whole boot model, and the factory keeps its observers.
            reader = null;
            return new SyncUnit(once.read(factory), installation, factory);
        }

        @Override
        public void sessionFactoryClosed(SessionFactory closed) {
            installation.remove(factory);
        }
    }
}
