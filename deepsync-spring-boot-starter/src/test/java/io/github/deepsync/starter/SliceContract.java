package io.github.deepsync.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeepSync;
import io.github.deepsync.support.App;
import jakarta.persistence.EntityManager;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.context.annotation.Bean;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.transaction.annotation.Transactional;

/** What must hold under {@code @DataJpaTest}, which Boot 3 and Boot 4 keep in different packages. */
@ContextConfiguration(classes = SliceContract.Model.class)
@Transactional
abstract class SliceContract {

    @AutoConfigurationPackage
    static class Model {
        @Bean
        PersistenceManagedTypes entities() {
            return App.entitiesOf(Orchard.class);
        }
    }

    @Test
    void theSliceCascadesAndHasTheBean(@Autowired EntityManager em, @Autowired DeepSync deepSync) {
        Orchard.plant(em, "a");
        em.flush();

        em.find(Orchard.Tree.class, 1).alive = false;
        em.flush();

        assertThat(em.find(Orchard.Fruit.class, "a").alive).isFalse();
        assertThat(deepSync.verify().differences(Orchard.Fruit.class)).isZero();
    }
}
