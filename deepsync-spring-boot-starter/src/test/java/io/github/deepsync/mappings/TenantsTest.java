package io.github.deepsync.mappings;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeepSync;
import io.github.deepsync.Rollup;
import io.github.deepsync.RowNotFoundException;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.hibernate.annotations.TenantId;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.jdbc.connections.spi.AbstractDataSourceBasedMultiTenantConnectionProviderImpl;
import org.junit.jupiter.api.AfterEach;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class TenantsTest extends Contract {

    private static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "a");

    static class Resolver implements CurrentTenantIdentifierResolver<String> {
        @Override
        public String resolveCurrentTenantIdentifier() {
            return TENANT.get();
        }

        @Override
        public boolean validateExistingCurrentSessions() {
            return false;
        }
    }

    @Entity(name = "Account")
    static class Account extends Deletable {
        @TenantId
        String tenant;

        @Syncable
        boolean active = true;

        @Rollup(function = Aggregate.COUNT, of = "cards")
        int size;

        @SyncTo
        @OneToMany(mappedBy = "account")
        List<Card> cards = new ArrayList<>();
    }

    @Entity(name = "Card")
    static class Card extends Deletable {
        @TenantId
        String tenant;

        @Syncable
        boolean active = true;

        @ManyToOne(fetch = FetchType.LAZY)
        Account account;
    }

    @Configuration
    static class Tenancy {
        @Bean
        static BeanPostProcessor resolver() {
            return App.hibernateSettings(Map.of("hibernate.tenant_identifier_resolver", new Resolver()));
        }
    }

    /** The same tables in one schema for each tenant. */
    static class Schemas {
        @Entity(name = "Branch")
        static class Branch extends Deletable {
            @Syncable
            boolean active = true;
        }

        @Entity(name = "Till")
        static class Till extends Deletable {
            @Syncable
            boolean active = true;

            @SyncFrom
            @ManyToOne(fetch = FetchType.LAZY)
            Branch branch;
        }
    }

    @SuppressWarnings("serial")
    static class Routing extends AbstractDataSourceBasedMultiTenantConnectionProviderImpl<String> {
        private final transient Map<String, DataSource> sources;

        Routing(Map<String, DataSource> sources) {
            this.sources = sources;
        }

        @Override
        protected DataSource selectAnyDataSource() {
            return sources.get("a");
        }

        @Override
        protected DataSource selectDataSource(String tenant) {
            return sources.get(tenant);
        }
    }

    @AfterEach
    void forgetTenant() {
        TENANT.remove();
    }

    @OnEachDatabase
    void aCascadeNeverLeavesItsTenantEvenOverAKeyThatDoes() {
        Account account = with(new Account(), 1);
        save(account, with(new Card(), 1, card -> card.account = account));
        jdbc.update(
                "insert into card (id, tenant, active, deleted_by_cascade, account_id) values (2, 'b', true, false, 1)");

        edit(Account.class, 1, each -> each.active = false);
        assertThat(ids("card where not active")).containsExactly(1);
        assertThat(deepSync.verify()).hasToString("No drift and no differences");
        deepSync.delete(Account.class, 1);
        assertThat(ids("card where deleted_at is not null")).containsExactly(1);
        deepSync.restore(Account.class, 1);
        assertThat(ids("account where size = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void anotherTenantsRowIsNotFound() {
        save(with(new Account(), 1));
        TENANT.set("b");

        failure(RowNotFoundException.class, () -> deepSync.purge(Account.class, 1));
        assertThat(count("account")).isEqualTo(1);
    }

    @OnEachDatabase
    void withASchemaForEachTenantACascadeStaysInItsOwn() {
        try (App a = App.start(app.server, Schemas.class);
                App b = App.start(app.server, Schemas.class);
                App routed = App.join(
                        app.server,
                        a.url,
                        Schemas.class,
                        App.hibernateSettings(Map.of(
                                "hibernate.tenant_identifier_resolver", new Resolver(),
                                "hibernate.multi_tenant_connection_provider",
                                        new Routing(Map.of(
                                                "a", a.bean(DataSource.class), "b", b.bean(DataSource.class))))))) {
            connect(routed);
            for (String tenant : List.of("a", "b")) {
                TENANT.set(tenant);
                Schemas.Branch branch = with(new Schemas.Branch(), 1);
                save(branch, with(new Schemas.Till(), 1, till -> till.branch = branch));
            }

            edit(Schemas.Branch.class, 1, branch -> branch.active = false);
            deepSync.delete(Schemas.Branch.class, 1);

            connect(a);
            assertThat(count("till where active and deleted_at is null")).isEqualTo(1);
            connect(b);
            assertThat(count("till where not active and deleted_by_cascade")).isEqualTo(1);
        }
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void namesAreQualifiedAsHibernateDoes() {
        try (App owner = App.start(app.server, Schemas.class)) {
            connect(owner);
            String schema = jdbc.queryForObject("select current_schema", String.class);
            Schemas.Branch branch = with(new Schemas.Branch(), 1);
            save(branch, with(new Schemas.Till(), 1, till -> till.branch = branch));

            try (App stranger = App.join(
                    app.server,
                    owner.url.replace(schema, "pg_catalog"),
                    Schemas.class,
                    App.hibernateSettings(Map.of("hibernate.default_schema", schema)))) {
                stranger.bean(DeepSync.class).delete(Schemas.Branch.class, 1);
            }

            assertThat(count("till where deleted_by_cascade")).isEqualTo(1);
        }
    }
}
