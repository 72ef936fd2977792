package io.github.deepsync.internal.bridge;

import java.util.Optional;
import java.util.stream.IntStream;
import org.hibernate.envers.boot.internal.EnversService;
import org.hibernate.envers.event.spi.EnversListener;
import org.hibernate.persister.entity.EntityPersister;

/** Envers, which is optional. */
public final class Envers {
    private static final boolean AVAILABLE = HibernateVersions.hasClass("org.hibernate.envers.Audited");

    private Envers() {}

    public static boolean audits(EntityPersister persister) {
        return AVAILABLE && Hook.ENVERS.call(() -> Internals.audits(persister));
    }

    /** The name of the entity that holds the history of another, if that is audited. */
    public static Optional<String> auditEntityOf(EntityPersister persister) {
        return audits(persister)
                ? Optional.of(Hook.ENVERS.call(() -> Internals.auditEntityOf(persister)))
                : Optional.empty();
    }

    public static boolean isListener(Object listener) {
        return AVAILABLE && Internals.isListener(listener);
    }

    /** Envers audits the former value of whatever Hibernate's own updates leave out, so it is told that they leave out less. */
    public static EntityPersister withUpdatable(EntityPersister persister, IntStream positions) {
        boolean[] updatable = persister.getPropertyUpdateability().clone();
        positions.forEach(position -> updatable[position] = true);
        return InterceptedCall.around(
                EntityPersister.class,
                persister,
                call -> call.isTo("getPropertyUpdateability") ? updatable : call.proceed());
    }

    /** A class of its own, so that it is loaded only where Envers is. */
    private static final class Internals {
        static boolean audits(EntityPersister persister) {
            EnversService envers = persister.getFactory().getServiceRegistry().getService(EnversService.class);
            return envers != null
                    && envers.isEnabled()
                    && envers.isInitialized()
                    && envers.getEntitiesConfigurations().isVersioned(persister.getEntityName());
        }

        static String auditEntityOf(EntityPersister persister) {
            return persister
                    .getFactory()
                    .getServiceRegistry()
                    .requireService(EnversService.class)
                    .getConfig()
                    .getAuditEntityName(persister.getEntityName());
        }

        static boolean isListener(Object listener) {
            return listener instanceof EnversListener;
        }
    }
}
