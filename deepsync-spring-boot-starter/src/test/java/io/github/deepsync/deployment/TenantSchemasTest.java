package io.github.deepsync.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.deployment.Market.Shop;
import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.jdbc.core.JdbcTemplate;

/** Two tenants have a schema each. Only one of them has had the migration from two decimals to four. */
class TenantSchemasTest extends Deployed {
    private final String old = Server.newName();
    private final String migrated = Server.newName();
    private String tenant = old;

    @BeforeEach
    void create() {
        JdbcTemplate admin = jdbc;
        String ending = app.server.isInnoDb() ? "" : " cascade";
        Map.of(old, 2, migrated, 4).forEach((schema, scale) -> {
            String common =
                    "id integer primary key, deleted_at timestamp null, deleted_by_cascade boolean default false,"
                            + " active boolean default true, fee numeric(12, " + scale + ")";
            sql(
                    "create schema " + schema,
                    "create table " + schema + ".shop (" + common
                            + ", name varchar(9), review_count integer default 0)",
                    "create table " + schema + ".item (" + common + ", shop_id integer)",
                    "insert into " + schema + ".shop (id) values (1)",
                    "insert into " + schema + ".item (id, shop_id) values (1, 1)");
            atEnd(() -> admin.execute("drop schema " + schema + ending));
        });
    }

    @OnEachDatabase
    void whichTheirOneConnectionIsSwitchedTo() {
        use(App.join(app.server, app.url, Market.class, "spring.datasource.hikari.maximum-pool-size=1"));
        assertEachKeepsItsDecimals(() -> sql(switch (app.server) {
                    case H2 -> "set schema ";
                    case POSTGRESQL -> "set search_path = ";
                    case MARIADB, MYSQL, GALERA -> "use ";
                }
                + tenant));
    }

    @OnEachDatabase
    void whichAnInspectorPutsInPlaceOfAPlaceholder() {
        inspectWith(
                sql -> sql.replace("placeholder.", tenant + "."),
                Map.of(
                        app.server.isInnoDb() ? "hibernate.default_catalog" : "hibernate.default_schema",
                        "placeholder"));
        assertEachKeepsItsDecimals(() -> {});
    }

    @OnEachDatabase
    void whichAnInspectorPutsBeforeEachTable() {
        inspectWith(sql -> sql.replaceAll("\\b(from|join|update) (shop|item)\\b", "$1 " + tenant + ".$2"), Map.of());
        assertEachKeepsItsDecimals(() -> {});

        deepSync.purge(Market.Item.class, 1);
        assertThat(ids(old + ".item")).isEmpty();
    }

    private void inspectWith(StatementInspector inspector, Map<String, String> settings) {
        use(App.join(
                app.server,
                app.url,
                Market.class,
                App.hibernateSettings(settings),
                App.hibernateSettings(Map.of("hibernate.session_factory.statement_inspector", inspector))));
    }

    private void assertEachKeepsItsDecimals(Runnable atBegin) {
        for (String schema : List.of(old, migrated, old)) {
            tenant = schema;
            tx(() -> {
                atBegin.run();
                Shop shop = find(Shop.class, 1);
                shop.fee = new BigDecimal(shop.fee == null ? "0.0149" : "0.0249");
            });
        }
        assertThat(column(BigDecimal.class, "fee", old + ".item")).containsExactly(new BigDecimal("0.02"));
        assertThat(column(BigDecimal.class, "fee", migrated + ".item")).containsExactly(new BigDecimal("0.0149"));
    }
}
