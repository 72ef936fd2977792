package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** Totals that climb a tree. A parent with more than three children is not counted anew here. */
@Uses(properties = "deepsync.rollups.recount-up-to=3")
class TreeTotalsTest extends Contract {
    @Entity(name = "Bin")
    static class Bin extends Deletable {
        @Version
        int version;

        int stock = 1;

        boolean shown = true;

        @Rollup(function = Aggregate.SUM, of = "children.total", plus = "stock")
        int total;

        @Rollup(function = Aggregate.SUM, of = "children", expression = "below + 1", where = "shown = true")
        int below;

        @ManyToOne(fetch = FetchType.LAZY)
        Bin parent;

        @OneToMany(mappedBy = "parent")
        List<Bin> children = new ArrayList<>();
    }

    /** Bin 1 has the bins 2 to 6, and is large. Bin 2 has 7, which has 8. */
    @BeforeEach
    void fill() {
        tx(() -> IntStream.rangeClosed(1, 8).forEach(id -> add(id, id == 1 ? 0 : id <= 6 ? 1 : id == 7 ? 2 : 7)));
    }

    @OnEachDatabase
    void aLargeAncestorMovesByTheDifferenceAndASmallOneIsCorrected() {
        jdbc.update("update bin set total = total + 1000, below = below + 1000 where id = 1");
        edit(Bin.class, 8, bin -> bin.stock = 5);
        assertThat(totals(1, 2, 7, 8)).containsExactly("1012 1007", "7 2", "6 1", "5 0");
        tx(() -> add(9, 8));
        assertThat(totals(1, 2, 7, 8)).containsExactly("1013 1008", "8 3", "7 2", "6 1");
        edit(Bin.class, 7, bin -> bin.parent = find(Bin.class, 1));
        assertThat(totals(1, 2, 7)).containsExactly("1013 1008", "1 0", "7 2");
        edit(Bin.class, 7, bin -> bin.shown = false);
        assertThat(totals(1)).containsExactly("1013 1005");
        deepSync.delete(Bin.class, 7);
        assertThat(totals(1)).containsExactly("1006 1005");
    }

    @OnEachDatabase
    void aWrongTotalOnTheWayIsCorrectedAndSoIsItsSmallParent() {
        jdbc.update("update bin set total = 50 where id = 7");
        jdbc.update("update bin set total = 51 where id = 2");
        jdbc.update("update bin set total = 56 where id = 1");
        edit(Bin.class, 8, bin -> bin.stock = 2);
        assertThat(totals(1, 2, 7)).containsExactly("9 7", "4 2", "3 1");
    }

    @OnEachDatabase
    void changesAtSeveralDepthsGiveEachAncestorOneVersion() {
        List<Integer> before = column(Integer.class, "version", "bin");
        tx(() -> {
            Bin root = find(Bin.class, 1);
            Stream.of(3, 8).forEach(id -> find(Bin.class, id).stock = 10);
            em.flush();
            assertThat(List.of(root.total, root.version)).containsExactly(26, before.get(0) + 1);
        });
        assertThat(find(Bin.class, 2).version).isEqualTo(before.get(1) + 1);
        assertThat(find(Bin.class, 4).version).isEqualTo(before.get(3));
    }

    @OnEachDatabase
    void aClimbStopsAtADeletedRow() {
        deepSync.delete(Bin.class, 2);
        edit(Bin.class, 8, bin -> bin.stock = 5);
        assertThat(totals(1, 2, 7)).containsExactly("5 4", "3 2", "6 1");
        deepSync.restore(Bin.class, 2);
        assertThat(totals(1, 2)).containsExactly("12 7", "7 2");
    }

    @OnEachDatabase
    void aTreeDeeperThanOneRecursionIsClimbedToItsRoot() {
        tx(() -> IntStream.rangeClosed(9, 80).forEach(id -> add(id, id - 1)));
        edit(Bin.class, 80, bin -> bin.stock = 21);
        tx(() -> add(81, 80));
        assertThat(totals(1, 41)).containsExactly("101 80", "61 40");
        assertThat(deepSync.verify().isClean()).isTrue();
    }

    @OnEachDatabase
    void writersInDifferentBranchesDoNotDeadlock() {
        Stream.of(2, 3, 7, 8)
                .map(id -> CompletableFuture.runAsync(
                        () -> IntStream.range(0, 25).forEach(n -> tx(() -> add(100 * id + n, id))),
                        job -> new Thread(job).start()))
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(totals(1)).containsExactly("108 107");
    }

    private void add(int id, int parent) {
        em.persist(with(new Bin(), id, bin -> bin.parent = parent == 0 ? null : em.getReference(Bin.class, parent)));
    }

    private List<String> totals(int... ids) {
        return IntStream.of(ids)
                .mapToObj(id -> find(Bin.class, id))
                .map(bin -> bin.total + " " + bin.below)
                .toList();
    }
}
