package io.github.deepsync.internal.spring;

import io.github.deepsync.internal.runtime.Installation;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;

/**
 * Hands the installation to each factory before it is built. Unlike {@code HibernatePropertiesCustomizer}, this reaches
 * hand-made factories too and is the same on Boot 3 and 4; unlike post-processing the finished factory, it does not wait
 * for a deferred bootstrap.
 */
final class Installer implements BeanPostProcessor {

    private final ObjectProvider<Installation> installation;

    Installer(ObjectProvider<Installation> installation) {
        this.installation = installation;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        if (bean instanceof AbstractEntityManagerFactoryBean factory) {
            factory.getJpaPropertyMap().put(Installation.SETTING, installation.getObject());
        }
        return bean;
    }
}
