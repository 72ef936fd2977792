package io.github.deepsync.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Key;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class DistinctRowsTest {
    private static final EntityType POST = new EntityType("Post", Long.class, DeleteStyle.DELETED, true);

    @Test
    void eachRowCountsOnceWhetherIdsAreCloseOrFarApart() {
        DistinctRows rows = new DistinctRows();
        for (int round = 0; round < 2; round++) {
            rows.addAll(
                    POST,
                    LongStream.rangeClosed(1, 5_000)
                            .mapToObj(n -> new Key(n << 22))
                            .toList());
            rows.addAll(
                    POST,
                    LongStream.rangeClosed(1, 5_000)
                            .mapToObj(n -> new Key((n << 22) + 1))
                            .toList());
            rows.addAll(
                    POST, LongStream.rangeClosed(1, 50_000).mapToObj(Key::new).toList());
        }
        assertThat(rows.count(Object.class)).isEqualTo(60_000);
    }
}
