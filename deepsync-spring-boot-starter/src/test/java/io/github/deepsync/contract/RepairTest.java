package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DriftReport;
import io.github.deepsync.SyncReport;
import io.github.deepsync.contract.Shop.Diamond;
import io.github.deepsync.contract.Shop.Directory;
import io.github.deepsync.contract.Shop.Ring;
import io.github.deepsync.contract.Shop.Story;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import java.util.List;
import java.util.stream.IntStream;

@Uses(model = Shop.class, properties = "deepsync.batch-size=2")
class RepairTest extends Contract {
    @OnEachDatabase
    void anImportIsMendedFromTheBottomUp() {
        deepSync.withoutSync(() -> save(Shop.stories()));
        DriftReport drift = deepSync.verify();
        assertThat(drift.isClean()).isFalse();
        assertThat(drift.count(Story.class)).isEqualTo(2);
        assertThat(drift.toString())
                .contains(
                        "Drift on Chapter -> Story via Story.chapters (visibleChapters): 2 hold a wrong roll-up [1, 2]");

        SyncReport report = deepSync.repair();
        assertThat(report.count(Story.class)).isEqualTo(2);
        assertThat(column(Integer.class, "chapters", "writer")).containsExactly(3, 0);
        assertThat(deepSync.verify().isClean()).isTrue();
        assertThat(deepSync.verify().differences(Story.class)).as("left alone").isEqualTo(2);
    }

    @OnEachDatabase
    void linksThatSqlRemovedAreMended() {
        save(Shop.rings());
        jdbc.update("delete from ring_diamonds where ring_id = 2");
        assertThat(deepSync.verify().count(Ring.class)).isEqualTo(1);
        assertThat(deepSync.repair().count(Ring.class)).as("rows, not roll-ups").isEqualTo(1);
        assertThat(column(Integer.class, "total_price", "ring")).containsExactly(30, 10, 10);
    }

    @OnEachDatabase
    void moreDriftThanOnePageHoldsIsFoundAndMended() {
        save(IntStream.rangeClosed(1, 45)
                .mapToObj(id -> with(new Directory(), id))
                .toArray());
        jdbc.update("update directory set own_size = id");
        assertThat(deepSync.verify().count(Directory.class)).isEqualTo(45);
        assertThat(deepSync.repair().count(Directory.class)).isEqualTo(45);
        assertThat(count("directory where total_size = id")).isEqualTo(45);
    }

    @OnEachDatabase
    void syncFeedsRollups() {
        save(Shop.rings());
        jdbc.update("update diamond set price = 40");
        assertThat(deepSync.sync(Diamond.class, List.of(1)).count(Ring.class)).isEqualTo(2);
        assertThat(column(Integer.class, "total_price", "ring")).containsExactly(50, 50, 10);
    }
}
