package io.github.deepsync.deployment;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.TableAccessException;
import io.github.deepsync.deployment.Market.Item;
import io.github.deepsync.deployment.Market.Offer;
import io.github.deepsync.deployment.Market.Shop;
import io.github.deepsync.deployment.Market.Subtask;
import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import org.junit.jupiter.api.BeforeEach;

/** Keys, indexes and views that Hibernate would not have made. */
class HandWrittenTablesTest extends Deployed {

    @BeforeEach
    void fill() {
        use(App.start(app.server, Market.class));
    }

    /** A partitioned table must have the column that it is partitioned by in its primary key. */
    @OnEachDatabase({Server.MARIADB, Server.MYSQL})
    void onlyTheRowsConcernedAreLockedWhereThePrimaryKeyDoesNotStartWithTheId() throws Exception {
        clusterByRegion("shop");
        clusterByRegion("offer");
        save(Market.rows());
        assertThat(behind("select 1 from shop where id = 2 for update", () -> {
                    Market.review(em, 1, 1);
                    deepSync.delete(Shop.class, 1);
                }))
                .isNull();
        assertThat(behind("select 1 from offer where id = 1 for update", () -> deepSync.purge(Offer.class, 2)))
                .isNull();
        assertThat(ids("shop where review_count = 1 and deleted_at is not null"))
                .containsExactly(1);
        assertThat(ids("offer")).containsExactly(1);
    }

    /** A shared lock that stopped at the index of the id would not wait for a writer that came by the primary key. */
    @OnEachDatabase({Server.MARIADB, Server.MYSQL})
    void aSourceInSuchATableIsStillHeld() throws Exception {
        clusterByRegion("item");
        save(Market.rows());
        assertThat(behind(
                        "update item force index (primary) set active = false where region = 1 and id = 1",
                        () -> em.persist(with(new Offer(), 3, offer -> offer.item = em.getReference(Item.class, 1)))))
                .hasStackTraceContaining("SqlLocker");
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void aPlainViewServesAsATable() {
        save(Market.rows());
        sql("alter table item rename to item_base", "create view item as select * from item_base");
        edit(Shop.class, 1, shop -> shop.active = false);
        deepSync.purge(Item.class, 1);
        assertThat(ids("offer where not active")).containsExactly(2);
        assertThat(ids("item_base where not active")).containsExactly(2);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void aViewThatCannotBeLockedIsNamed() {
        save(Market.rows());
        sql(
                "alter table task rename to task_base",
                "create table task_note (id integer primary key, note text)",
                "create view task as select b.*, n.note from task_base b left join task_note n on n.id = b.id");
        assertThat(failure(
                        TableAccessException.class, () -> edit(Subtask.class, 1, subtask -> subtask.complete = true)))
                .hasMessageContainingAll("lock rows of task", "view");
        assertThat(ids("subtask where complete")).isEmpty();
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void aPartitionedTableServesAsAnyOther() {
        sql(
                "alter table offer rename to offer_plain",
                "create table offer (like offer_plain including all) partition by hash (id)",
                "create table offer_0 partition of offer for values with (modulus 2, remainder 0)",
                "create table offer_1 partition of offer for values with (modulus 2, remainder 1)");
        save(Market.rows());
        assertThat(deepSync.delete(Shop.class, 1).count(Offer.class)).isEqualTo(2);
        assertThat(ids("offer where deleted_by_cascade")).containsExactly(1, 2);
    }

    @OnEachDatabase({Server.MARIADB, Server.MYSQL})
    void whatATriggerStoresInALargeMiddleLevelIsWhatGoesOn() {
        save(Market.rows());
        sql(
                "insert into item (id, active, deleted_by_cascade, shop_id) select n + 2, true, false, 1 from "
                        + app.server.numbers(200),
                "create trigger stays_active before update on item for each row set new.active = new.active or new.id = 2");

        edit(Market.Shop.class, 1, shop -> shop.active = false);
        assertThat(ids("item where active")).containsExactly(2);
        assertThat(ids("offer where active")).containsExactly(2);
    }

    private void clusterByRegion(String table) {
        sql("alter table " + table + " add column region int not null default 1, add unique key by_id (id),"
                + " drop primary key, add primary key (region, id)");
    }
}
