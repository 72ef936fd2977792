package io.github.deepsync.internal.spring;

import io.github.deepsync.internal.session.Auditing;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.data.auditing.AuditingHandler;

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
}
