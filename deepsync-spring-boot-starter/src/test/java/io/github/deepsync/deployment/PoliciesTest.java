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
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.dao.TransientDataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Isolation;

/** PostgreSQL leaves out the rows that a policy or a trigger protects, with no error. The policies come while the application runs. */
class PoliciesTest extends Deployed {
    private String role;

    @BeforeEach
    void fill() {
        use(App.start(app.server, Market.class));
        save(Market.rows());
        JdbcTemplate admin = jdbc;
        String schema = jdbc.queryForObject("select current_schema()", String.class);
        role = schema + "_role";
        sql(
                "create role " + role,
                "grant usage on schema " + schema + " to " + role,
                "grant select, insert, update, delete on all tables in schema " + schema + " to " + role);
        String drop = "drop owned by " + role + "; drop role " + role;
        atEnd(() -> admin.execute(drop));
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void aDeleteOrAValueThatWouldMissARowIsRefusedAtAnyLevel() {
        for (String table : List.of("offer", "item")) {
            protect(table, "update", "id = 1");
            assertRefused(table, () -> em.remove(find(Shop.class, 1)));
            assertRefused(table, () -> deepSync.delete(Shop.class, 1));
            assertRefused(table, () -> find(Shop.class, 1).active = false);
        }
        assertRefused("item", () -> find(Shop.class, 1).fee = BigDecimal.TEN);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void soIsARestore() {
        deepSync.delete(Shop.class, 1);
        protect("offer", "update", "id = 1");
        assertRefused("offer", () -> deepSync.restore(Shop.class, 1));
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void soIsAPurge() {
        protect("offer", "delete", "id = 1");
        sql("create policy editing on offer for update to " + role + " using (true)");
        assertRefused("offer", () -> deepSync.purge(Item.class, 2));
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void soIsACountOrAVoteThatCannotBeStored() {
        protect("shop", "update", "id = 2");
        protect("task", "update", "false");
        assertRefused("shop", () -> Market.review(em, 1, 1));
        assertRefused("shop", () -> List.of(1, 2).forEach(id -> Market.review(em, id, id)));
        assertRefused("task", () -> List.of(1, 2).forEach(id -> find(Subtask.class, id).complete = true));
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void soIsARepair() {
        sql("update shop set review_count = 7");
        protect("shop", "update", "id = 2");
        assertRefused("shop", deepSync::repair);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void aRowThatCannotBeLockedIsNotTakenForGone() {
        protect("item", "update", "false");
        assertRefused("item", () -> deepSync.delete(Item.class, 1));
        assertRefused("item", this::addOffer);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void aPolicyThatAllowsLocksAndNoChangesIsEnoughForASource() {
        protect("item", "update", "true) with check (false");
        asApplication(this::addOffer);
        assertThat(ids("offer")).containsExactly(1, 2, 3);
        assertRefused("item", () -> find(Shop.class, 1).active = false);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void policiesThatCoverTheRowsConcernedChangeNothing() {
        protect("shop", "update", "id = 1");
        protect("item", "update", "shop_id = 1");
        protect("offer", "update", "item_id < 3");
        asApplication(() -> Market.review(em, 1, 1));
        asApplication(() -> em.remove(find(Shop.class, 1)));
        assertThat(ids("offer where deleted_by_cascade")).containsExactly(1, 2);
        assertThat(ids("shop where review_count = 1")).containsExactly(1);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void aTriggerThatDropsAWriteIsNoticedToo() {
        for (String table : List.of("offer", "item", "shop", "task")) {
            fill();
            sql(
                    "create function frozen() returns trigger language plpgsql as 'begin return null; end'",
                    "create trigger frozen before update on " + table
                            + " for each row when (old.id = 1) execute function frozen()");
            assertThat(failure(
                            TableAccessException.class,
                            () -> tx(() -> {
                                Market.review(em, 1, 1);
                                List.of(1, 2).forEach(id -> find(Subtask.class, id).complete = true);
                                deepSync.delete(Shop.class, 1);
                            })))
                    .hasMessageContainingAll("update " + table, "trigger");
            assertThat(ids("review")).isEmpty();
        }
    }

    /** Above READ COMMITTED, a lock is also a write, so that a transaction with an older snapshot fails. */
    @OnEachDatabase(Server.POSTGRESQL)
    void aTriggerThatDropsOnlyRedundantUpdatesCostsNoGuarantee() {
        sql(
                "create trigger sparing before update on task for each row execute function suppress_redundant_updates_trigger()");
        transactions.setIsolationLevel(Isolation.REPEATABLE_READ.value());
        failure(
                TransientDataAccessException.class,
                () -> edit(Subtask.class, 1, first -> {
                    meanwhile(() -> find(Subtask.class, 2).complete = true);
                    first.complete = true;
                }));
        edit(Subtask.class, 1, first -> first.complete = true);
        assertThat(ids("task where complete")).containsExactly(1);
    }

    private void addOffer() {
        em.persist(with(new Offer(), 3, offer -> offer.item = find(Item.class, 1)));
    }

    /** The role reads every row, and one command is limited to some. */
    private void protect(String table, String command, String condition) {
        sql(
                "alter table " + table + " enable row level security",
                "create policy reading on " + table + " for select to " + role + " using (true)",
                "create policy writing on " + table + " for " + command + " to " + role + " using (" + condition + ")");
    }

    private void asApplication(Runnable work) {
        tx(() -> {
            sql("set local role " + role);
            work.run();
        });
    }

    private void assertRefused(String table, Runnable work) {
        List<Object> before = everything();
        for (Isolation level : List.of(Isolation.READ_COMMITTED, Isolation.REPEATABLE_READ)) {
            transactions.setIsolationLevel(level.value());
            assertThat(failure(TableAccessException.class, () -> asApplication(work)))
                    .hasMessageContainingAll(" " + table + ",", "policy");
            assertThat(everything()).isEqualTo(before);
        }
    }

    private List<Object> everything() {
        return Stream.of("shop", "item", "offer", "review", "task", "subtask")
                .<Object>map(table -> jdbc.queryForList("select * from " + table + " order by id"))
                .toList();
    }
}
