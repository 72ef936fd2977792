package io.github.deepsync.units;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.DeepSync;
import io.github.deepsync.autoconfigure.DeepSyncAutoConfiguration;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceContext;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.support.TransactionTemplate;

/** Three persistence units. Invoices and visits have the same data source. Row 1 of each is deleted. */
class SeveralUnitsTest {

    @Entity(name = "Invoice")
    static class Invoice extends Trashable {}

    interface Invoices extends JpaRepository<Invoice, Integer> {}

    @Entity(name = "Contact")
    static class Contact extends Trashable {}

    interface Contacts extends JpaRepository<Contact, Integer> {}

    @Entity(name = "Visit")
    static class Visit extends Trashable {}

    interface Visits extends JpaRepository<Visit, Integer> {}

    @Configuration
    @ImportAutoConfiguration(DeepSyncAutoConfiguration.class)
    static class Units {
        private final DataSource shared = new EmbeddedDatabaseBuilder()
                .generateUniqueName(true)
                .setType(EmbeddedDatabaseType.H2)
                .build();
        private final DataSource other = new EmbeddedDatabaseBuilder()
                .generateUniqueName(true)
                .setType(EmbeddedDatabaseType.H2)
                .build();

        @Bean
        @Primary
        LocalContainerEntityManagerFactoryBean billing() {
            return unit(shared, Invoice.class);
        }

        @Bean
        JpaTransactionManager billingTransactions(@Qualifier("billing") EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }

        @Bean
        JpaRepositoryFactoryBean<Invoices, Invoice, Integer> billingRepository(
                @Qualifier("billing") EntityManagerFactory factory) {
            return repository(Invoices.class, factory, "billingTransactions");
        }

        @Bean
        LocalContainerEntityManagerFactoryBean contacts() {
            return unit(other, Contact.class);
        }

        @Bean
        JpaTransactionManager contactsTransactions(@Qualifier("contacts") EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }

        @Bean
        JpaRepositoryFactoryBean<Contacts, Contact, Integer> contactsRepository(
                @Qualifier("contacts") EntityManagerFactory factory) {
            return repository(Contacts.class, factory, "contactsTransactions");
        }

        @Bean
        LocalContainerEntityManagerFactoryBean visits() {
            return unit(shared, Visit.class);
        }

        @Bean
        JpaTransactionManager visitsTransactions(@Qualifier("visits") EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }

        @Bean
        JpaRepositoryFactoryBean<Visits, Visit, Integer> visitsRepository(
                @Qualifier("visits") EntityManagerFactory factory) {
            return repository(Visits.class, factory, "visitsTransactions");
        }

        private static LocalContainerEntityManagerFactoryBean unit(DataSource source, Class<?> entity) {
            LocalContainerEntityManagerFactoryBean factory = new LocalContainerEntityManagerFactoryBean();
            factory.setDataSource(source);
            factory.setPersistenceUnitName(entity.getSimpleName());
            factory.setManagedTypes(PersistenceManagedTypes.of(entity.getName()));
            factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
            factory.setJpaPropertyMap(Map.of("hibernate.hbm2ddl.auto", "create-only"));
            return factory;
        }

        private static <R extends JpaRepository<T, Integer>, T> JpaRepositoryFactoryBean<R, T, Integer> repository(
                Class<R> type, EntityManagerFactory factory, String transactions) {
            JpaRepositoryFactoryBean<R, T, Integer> repository = new JpaRepositoryFactoryBean<>(type) {
                /** Spring would give it that of the primary unit. */
                @Override
                @PersistenceContext
                public void setEntityManager(EntityManager unused) {
                    super.setEntityManager(SharedEntityManagerCreator.createSharedEntityManager(factory));
                }
            };

            repository.setTransactionManager(transactions);
            return repository;
        }
    }

    private final ConfigurableApplicationContext context = new SpringApplicationBuilder(Units.class).run();
    private final DeepSync deepSync = context.getBean(DeepSync.class);
    private final Invoices invoices = context.getBean(Invoices.class);
    private final Contacts contacts = context.getBean(Contacts.class);
    private final Visits visits = context.getBean(Visits.class);

    @BeforeEach
    void fill() {
        invoices.delete(invoices.save(with(new Invoice(), 1)));
        contacts.delete(contacts.save(with(new Contact(), 1)));
        visits.delete(visits.save(with(new Visit(), 1)));
    }

    @AfterEach
    void close() {
        context.close();
    }

    @Test
    void withDeletedRevealsTheRowsOfEach() {
        assertThat(deepSync.withDeleted(this::seen)).containsOnly(true);
        assertThat(seen()).containsOnly(false);
    }

    @Test
    void soDoesItWithinATransactionOfOne() {
        new TransactionTemplate(context.getBean("billingTransactions", JpaTransactionManager.class))
                .executeWithoutResult(status -> {
                    assertThat(deepSync.withDeleted(this::seen)).containsOnly(true);
                    assertThat(List.of(invoices.existsById(1), contacts.existsById(1)))
                            .containsOnly(false);
                });
    }

    @Test
    void whatTheWorkChangesIsCommittedUnlessItFails() {
        Supplier<Object> restore = () -> {
            Stream.of(invoices, contacts, visits)
                    .forEach(repository -> repository.findById(1).orElseThrow().deletedAt = null);
            return visits.count();
        };

        assertThatThrownBy(() -> deepSync.withDeleted(() -> {
                    assertThat(restore.get()).isEqualTo(1L);
                    throw new IllegalStateException("second thoughts");
                }))
                .hasMessage("second thoughts");
        assertThat(seen()).containsOnly(false);

        deepSync.withDeleted(restore);
        assertThat(seen()).containsOnly(true);
    }

    @Test
    void aPreviewAndWithoutSyncReachEachToo() {
        deepSync.preview(() -> visits.save(with(new Visit(), 2)));
        deepSync.withoutSync(() -> visits.save(with(new Visit(), 3)));

        assertThat(visits.findAll()).extracting(visit -> visit.id).containsExactly(3);
    }

    private List<Boolean> seen() {
        return List.of(invoices.existsById(1), contacts.existsById(1), visits.existsById(1));
    }
}
