package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Everyday.Node;
import io.github.deepsync.benchmark.Everyday.Shelf;
import java.util.List;
import java.util.stream.Stream;

/** Changes that go on through several levels, in which each row has one source. */
final class LevelWorkloads {
    private static final String TREE = "floor((n + 3) / 5)";
    private static final String CHAIN = "n - 1";
    private static final int BOXES = 50_000;

    private final Rig rig;

    LevelWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        Runnable delete = () -> rig.synced.deepSync.delete(Node.class, 1L);
        return List.of(
                hierarchy("delete-tree", 50_000, TREE, DeleteWorkloads.MARK, "deleted_at is null", delete),
                hierarchy("delete-chain", 900, CHAIN, DeleteWorkloads.MARK, "deleted_at is null", delete),
                hierarchy("value-tree", 50_000, TREE, "tier = 1", "tier = 0", this::changeRoot),
                hierarchy("value-chain", 900, CHAIN, "tier = 1", "tier = 0", this::changeRoot),
                middle(),
                middleMillions(),
                valueMillion());
    }

    private Workload hierarchy(String name, int rows, String parent, String assignment, String pending, Runnable work) {
        String below =
                "with recursive below (id) as (select id from node where id = 1 union all select c.id from node c join below on c.parent_id = below.id where c.deleted_at is null) select id from below";
        String update = rig.isPostgres()
                ? "update node set " + assignment + " where id in (" + below + ")"
                : "update node join (" + below + ") b on b.id = node.id set " + assignment;
        Runnable check = () -> rig.expect(0, "node where " + pending);
        return new Workload(
                name,
                rows > 1000 ? 1 : 60,
                rows > 1000 ? 7 : 21,
                () -> fillNodes(rows, parent),
                List.of(
                        new Way("one recursive UPDATE", () -> rig.plain.commit(() -> rig.plain.sql(update)), check),
                        new Way("DeepSync", work, check)));
    }

    private Workload middle() {
        Runnable byHand = () -> rig.plain.commit(() -> {
            rig.plain.em.find(Shelf.class, 1L).tier = 1;
            rig.plain.sql("update box set tier = 1 where shelf_id = 1");
            rig.plain.sql("update sheet set tier = 1 where box_id in (select id from box where shelf_id = 1)");
        });
        Runnable check = () -> rig.expect(BOXES, "sheet where tier = 1");
        return new Workload(
                "middle-level",
                1,
                7,
                () -> fillBoxes(BOXES, BOXES),
                List.of(
                        new Way("two UPDATEs", byHand, check),
                        new Way(
                                "DeepSync",
                                () -> rig.synced.commit(() -> rig.synced.em.find(Shelf.class, 1L).tier = 1),
                                check)));
    }

    /** The keys of a middle level must be held. */
    private Workload middleMillions() {
        return new Workload(
                "middle-millions",
                0,
                1,
                () -> {},
                Stream.of(500_000, 2_000_000)
                        .map(rows -> new Way(
                                "DeepSync, " + rows + " rows",
                                () -> fillBoxes(rows, 1_000),
                                () -> rig.synced.deepSync.delete(Shelf.class, 1L),
                                () -> rig.expect(
                                        0,
                                        rig.count("box where deleted_at is null")
                                                + rig.count("sheet where deleted_at is null"),
                                        "live rows")))
                        .toList());
    }

    private Workload valueMillion() {
        return new Workload(
                "value-million",
                0,
                1,
                () -> fillNodes(1_000_000, TREE),
                List.of(new Way("DeepSync", this::changeRoot, () -> rig.expect(0, "node where tier = 0"))));
    }

    private void changeRoot() {
        rig.synced.commit(() -> rig.synced.em.find(Node.class, 1L).tier = 1);
    }

    private void fillNodes(int rows, String parent) {
        rig.fill(
                "node",
                "insert into node (id, tier, by_cascade, parent_id) select n, 0, false, nullif(" + parent + ", 0) from "
                        + rig.series(rows));
    }

    private void fillBoxes(int boxes, int sheets) {
        rig.fill(
                "shelf, box, sheet",
                "insert into shelf (id, tier, by_cascade) values (1, 0, false)",
                "insert into box (id, tier, by_cascade, shelf_id) select n, 0, false, 1 from " + rig.series(boxes),
                "insert into sheet (id, tier, by_cascade, box_id) select n, 0, false, n from " + rig.series(sheets));
    }
}
