package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Agreement;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.UnsettledCascadeException;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A hierarchy is read many levels at a time. It must end as one does that is settled level by level. */
class HierarchyTest extends Contract {
    private static final int ROWS = 40;

    @MappedSuperclass
    abstract static class Level extends Deletable {
        @Version
        int version;

        @Syncable
        int tier;

        @Syncable(rule = Agreement.MIRROR)
        int colour;

        boolean enabled = true;

        @Syncable(rule = Agreement.ALL, and = "enabled")
        boolean lit = true;

        abstract void moveUnder(Level parent);
    }

    @Entity(name = "Node")
    static class Node extends Level {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Node parent;

        @Override
        void moveUnder(Level parent) {
            this.parent = (Node) parent;
        }
    }

    /** Its second edge, which no row uses, has every change voted on in the database. */
    @Entity(name = "Twin")
    static class Twin extends Level {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Twin parent;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Twin unused;

        @Override
        void moveUnder(Level parent) {
            this.parent = (Twin) parent;
        }
    }

    @OnEachDatabase
    void randomChangesEndAsTheyDoLevelByLevel() {
        Random random = new Random(13);
        fill(ROWS, id -> Math.max(1, id - 1 - random.nextInt(3) / 2));
        for (int round = 0; round < 60; round++) {
            long seed = random.nextLong();
            List<Boolean> settled = Stream.of(Node.class, Twin.class)
                    .map(type -> settles(() -> change(type, new Random(seed))))
                    .toList();

            assertThat(settled.get(0)).as("round " + round).isEqualTo(settled.get(1));
            assertThat(rowsOf("node")).as("round " + round).isEqualTo(rowsOf("twin"));
        }
    }

    @OnEachDatabase
    void severalValuesGoDownAChainInFewStatementsAndOneWrite() {
        fill(300, id -> id - 1);

        List<String> statements = app.statementsOf(() -> edit(Node.class, 1, root -> {
            root.tier = 1;
            root.colour = 2;
        }));

        assertThat(statements).hasSizeLessThan(25);
        assertThat(statements).filteredOn(sql -> sql.contains("update node")).hasSize(2);
        assertThat(count("node where tier = 1 and colour = 2 and version = 1")).isEqualTo(300);
    }

    @OnEachDatabase
    void aWideTreeIsSweptLevelByLevelAndAnEditOnTheWayStands() {
        fill(3_000, id -> (id + 10) / 12);
        tx(() -> Stream.of(Node.class, Twin.class).forEach(type -> {
            find(type, 1).tier = 1;
            find(type, 200).tier = 2;
            find(type, 1).colour = 3;
        }));
        Stream.of(Node.class, Twin.class).forEach(type -> edit(type, 1, root -> root.enabled = false));
        assertThat(count("node where tier = 2")).isEqualTo(13);
        assertThat(count("node where colour = 3 and not lit and version = 2")).isEqualTo(3_000);
        assertThat(rowsOf("node")).isEqualTo(rowsOf("twin"));
    }

    @OnEachDatabase
    void aRestoreGoesDownAChainInFewStatementsAndStopsAtARowThatWasDeletedDirectly() {
        fill(300, id -> id - 1);
        deepSync.delete(Node.class, 298);
        deepSync.delete(Node.class, 1);

        assertThat(app.statementsOf(() -> deepSync.restore(Node.class, 1))).hasSizeLessThan(50);

        assertThat(ids("node where deleted_at is not null")).containsExactly(298, 299, 300);
    }

    @OnEachDatabase
    void aChainLongerThanOneRecursionIsFollowedToItsEnd() {
        fill(1_100, id -> id - 1);

        edit(Node.class, 1, root -> root.enabled = false);
        assertThat(count("node where lit")).isZero();

        assertThat(deepSync.delete(Node.class, 1).count(Node.class)).isEqualTo(1_099);
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void nothingIsLockedBelowTheRowAtWhichAValueStops() {
        fill(30, id -> id - 1);
        edit(Node.class, 5, node -> node.tier = 1);
        edit(Node.class, 5, node -> node.enabled = false);
        edit(Node.class, 1, root -> root.enabled = false);

        tx(() -> {
            find(Node.class, 1).tier = 1;
            find(Node.class, 1).enabled = true;
            em.flush();
            meanwhile(() -> assertThat(
                            jdbc.queryForList("select id from node where id = 8 for update skip locked", Integer.class))
                    .containsExactly(8));
        });

        assertThat(ids("node where lit and tier = 1")).containsExactly(1, 2, 3, 4);
    }

    private void change(Class<? extends Level> type, Random random) {
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            Level row = find(type, 1 + random.nextInt(1 + random.nextInt(ROWS)));
            switch (random.nextInt(9)) {
                case 0, 1 -> row.tier = random.nextInt(3);
                case 2 -> row.colour = random.nextInt(3);
                case 3 -> row.enabled = !row.enabled;
                case 4 -> row.moveUnder(find(type, 1 + random.nextInt(row.id + 3) % ROWS));
                case 5 -> row.deletedAt = Instant.EPOCH.plusSeconds(86_400);
                default ->
                    ids(type.getSimpleName().toLowerCase(Locale.ROOT)
                                    + " where deleted_at is not null and not deleted_by_cascade")
                            .stream()
                            .findFirst()
                            .ifPresent(id -> find(type, id).deletedAt = null);
            }
        }
    }

    /** Moves make cycles, around which different values may chase each other. */
    private boolean settles(Runnable work) {
        try {
            tx(work);
            return true;
        } catch (UnsettledCascadeException unsettled) {
            return false;
        }
    }

    private List<Map<String, Object>> rowsOf(String table) {
        return jdbc.queryForList(
                "select id, parent_id, tier, colour, lit, deleted_at, deleted_by_cascade, version from " + table
                        + " order by id");
    }

    private void fill(int rows, IntUnaryOperator parentOf) {
        List<Object[]> links = IntStream.rangeClosed(1, rows)
                .mapToObj(id -> new Object[] {id, id == 1 ? null : parentOf.applyAsInt(id)})
                .toList();
        tx(() -> Stream.of("node", "twin")
                .forEach(table -> jdbc.batchUpdate(
                        "insert into " + table
                                + " (id, parent_id, version, tier, colour, enabled, lit, deleted_by_cascade) values (?, ?, 0, 0, 0, true, true, false)",
                        links)));
    }
}
