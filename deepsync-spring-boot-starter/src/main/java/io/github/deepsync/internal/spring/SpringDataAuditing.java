package io.github.deepsync.internal.spring;

import io.github.deepsync.internal.session.Auditing;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.data.auditing.AuditingHandler;
import org.springframework.data.domain.AuditorAware;

/** Asks Spring Data's auditing, where it is enabled, so that its {@code DateTimeProvider} and {@code AuditorAware} count. */
final class SpringDataAuditing implements Auditing {
    /** The bean of {@code @EnableJpaAuditing}. Other stores have handlers of their own. */
    private static final String HANDLER = "jpaAuditingHandler";

    private final BeanFactory beans;

    SpringDataAuditing(BeanFactory beans) {
        this.beans = beans;
    }

    @Override
    public void markModified(Object entity) {
        if (beans.containsBean(HANDLER)) {
            beans.getBean(HANDLER, AuditingHandler.class).markModified(entity);
        }
    }

    @Override
    public @Nullable Object currentAuditor() {
        // With several and no primary one this fails, and says so.
        AuditorAware<?> auditors = beans.getBeanProvider(AuditorAware.class).getIfAvailable();
        return auditors == null ? null : auditors.getCurrentAuditor().orElse(null);
    }
}
