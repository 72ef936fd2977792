package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.SyncReport;
import io.github.deepsync.UnsettledCascadeException;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.contract.Shop.Chapter;
import io.github.deepsync.contract.Shop.Diamond;
import io.github.deepsync.contract.Shop.Directory;
import io.github.deepsync.contract.Shop.Licence;
import io.github.deepsync.contract.Shop.Press;
import io.github.deepsync.contract.Shop.Ring;
import io.github.deepsync.contract.Shop.Story;
import io.github.deepsync.contract.Shop.Writer;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

@Uses(model = Shop.class)
class RollupTest extends Contract {
    @BeforeEach
    void fill() {
        save(Shop.rings());
        save(Shop.stories());
    }

    @OnEachDatabase
    void aPriceReachesEveryRingWithThatDiamond() {
        assertThat(totals()).containsExactly(30, 30, 10);
        edit(Diamond.class, 1, diamond -> diamond.price = new BigDecimal(40));
        assertThat(totals()).containsExactly(50, 50, 10);
        edit(Ring.class, 1, ring -> ring.basePrice = null);
        assertThat(totals()).containsExactly(40, 50, 10);
    }

    @OnEachDatabase
    void everyFunctionIsExact() {
        edit(Diamond.class, 2, diamond -> {
            diamond.price = new BigDecimal("0.05");
            diamond.cutOn = LocalDate.of(2030, 1, 2);
            diamond.facets = 57;
            diamond.grade = "A";
            find(Diamond.class, 1).facets = 9;
            find(Ring.class, 1).diamonds.add(diamond);
        });
        Ring ring = find(Ring.class, 1);
        assertThat(ring.totalPrice).isEqualByComparingTo("30.05");
        assertThat(ring.meanPrice).isEqualByComparingTo("10.03");
        assertThat(ring.lowestPrice).isEqualByComparingTo("0.05");
        assertThat(ring.lastCutOn).isEqualTo("2030-01-02");
        assertThat(ring.fineFacets).isEqualTo((short) 57);
        assertThat(deepSync.verify().isClean()).isTrue();
    }

    @OnEachDatabase
    void overNoRowsSumsAreZeroAndTheRestIsNull() {
        edit(Ring.class, 1, ring -> ring.diamonds.clear());
        assertThat(
                        ids(
                                "ring where total_price = 10 and fine_facets = 0 and mean_price is null and lowest_price is null"))
                .containsExactly(1, 3);
    }

    @OnEachDatabase
    void deletedRowsDoNotCountAndARestoredHolderCatchesUp() {
        deepSync.delete(Ring.class, 2);
        deepSync.delete(Diamond.class, 1);
        assertThat(totals()).containsExactly(10, 30, 10);
        deepSync.restore(Ring.class, 2);
        assertThat(totals()).containsExactly(10, 10, 10);
        deepSync.restore(Diamond.class, 1);
        assertThat(totals()).containsExactly(30, 30, 10);
        deepSync.purge(Diamond.class, 1);
        assertThat(totals()).containsExactly(10, 10, 10);
    }

    @OnEachDatabase
    void aDirectWriteIsReplaced() {
        edit(Story.class, 1, story -> {
            story.visibleChapters = 99;
            em.flush();
            assertThat(story.visibleChapters).isEqualTo(2);
        });
        assertThat(column(Integer.class, "chapters", "writer")).containsExactly(3, 0);
    }

    @OnEachDatabase
    void savingAStaleCopyLeavesTheAggregate() {
        Story stale = find(Story.class, 1);
        edit(Chapter.class, 1, chapter -> chapter.visible = false);
        stale.title = "Edited";
        tx(() -> em.merge(stale));
        assertThat(ids("story where title = 'Edited' and visible_chapters = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void hidingTheLastChapterLowersBothCounts() {
        assertThat(column(Integer.class, "visible_stories", "writer")).containsExactly(2, 0);
        edit(Chapter.class, 3, chapter -> chapter.visible = false);
        assertThat(column(Integer.class, "visible_chapters", "story")).containsExactly(2, 0);
        assertThat(column(Integer.class, "visible_stories", "writer")).containsExactly(1, 0);
    }

    @OnEachDatabase
    void aCascadedDeleteLowersACountWhichChangesATotalWhichTouchesItsOwner() {
        long version = find(Press.class, 1).version;
        SyncReport report = deepSync.delete(Licence.class, 1);
        assertThat(column(Integer.class, "chapters", "writer")).containsExactly(2, 0);
        assertThat(find(Press.class, 1).version).isEqualTo(version + 1);
        assertThat(report.steps())
                .extracting(SyncReport.Step::kind)
                .contains(ChangeKind.SOFT_DELETED, ChangeKind.ROLLED_UP, ChangeKind.TOUCHED);
    }

    @OnEachDatabase
    void movingARowByItsReferenceAloneChangesBothCounts() {
        edit(Story.class, 1, story -> story.writer = em.getReference(Writer.class, 2));
        assertThat(column(Integer.class, "chapters", "writer")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void removingARowLowersTheCount() {
        remove(Chapter.class, 1);
        assertThat(column(Integer.class, "chapters", "writer")).containsExactly(2, 0);
    }

    @OnEachDatabase
    void aChangeThatCannotMatterCostsNoStatement() {
        assertThat(app.statementsOf(() -> edit(Diamond.class, 1, diamond -> diamond.note = "Shiny")))
                .hasSize(2);
    }

    @OnEachDatabase
    void aRowGetsOneVersionHoweverManyOfItsRollupsChange() {
        List<Integer> before = column(Integer.class, "version", "ring");
        edit(Diamond.class, 1, diamond -> diamond.price = BigDecimal.ONE);
        assertThat(column(Integer.class, "version", "ring"))
                .containsExactly(before.get(0) + 1, before.get(1) + 1, before.get(2));
    }

    @OnEachDatabase
    void aResultThatDoesNotFitIsAnError() {
        assertThat(failure(
                        ValueOutOfRangeException.class,
                        () -> edit(Diamond.class, 1, diamond -> {
                            diamond.grade = "A";
                            diamond.facets = 40_000;
                        })))
                .hasMessageContainingAll("Ring.fineFacets", "wider");
        assertThat(failure(
                        ValueOutOfRangeException.class,
                        () -> edit(Diamond.class, 1, diamond -> diamond.price = new BigDecimal(1_000_000))))
                .hasMessageContaining("Ring.totalPrice");
        assertThat(totals()).containsExactly(30, 30, 10);
    }

    @OnEachDatabase
    void aTreeOfOneTypeSumsUpToItsRoot() {
        directories();
        assertThat(column(Integer.class, "total_size", "directory")).containsExactly(111, 110, 100);
        edit(Directory.class, 3, leaf -> leaf.ownSize = 200);
        assertThat(column(Integer.class, "total_size", "directory")).containsExactly(211, 210, 200);
        edit(Directory.class, 3, leaf -> leaf.parent = find(Directory.class, 1));
        assertThat(column(Integer.class, "total_size", "directory")).containsExactly(211, 10, 200);
    }

    @OnEachDatabase
    void aSumOverRowsInACycleFails() {
        directories();
        assertThat(failure(
                        UnsettledCascadeException.class,
                        () -> edit(Directory.class, 1, root -> root.parent = find(Directory.class, 3))))
                .hasMessageContaining("Directory.totalSize");
    }

    private void directories() {
        tx(() -> {
            Directory parent = null;
            for (int id = 1, size = 1; id <= 3; id++, size *= 10) {
                Directory directory = with(new Directory(), id);
                directory.ownSize = size;
                directory.parent = parent;
                em.persist(directory);
                parent = directory;
            }
        });
    }

    private List<Integer> totals() {
        return column(Integer.class, "total_price", "ring");
    }
}
