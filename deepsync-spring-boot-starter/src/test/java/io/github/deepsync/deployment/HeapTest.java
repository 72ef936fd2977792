package io.github.deepsync.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.deployment.Market.Shop;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Jvm;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Samples;
import io.github.deepsync.support.Server;
import java.io.BufferedReader;
import java.lang.ref.SoftReference;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.springframework.core.NestedExceptionUtils;

/** A cascade is refused for what it holds itself, and never for what else fills the heap. It runs in a JVM with a small one. */
class HeapTest extends Deployed {
    private static final int PIECE = 100_000;

    @OnEachDatabase(Server.POSTGRESQL)
    void onlyACascadeThatIsTooLargeItselfIsRefused() throws Exception {
        assumeTrue(Samples.areLarge(), "it takes 400,000 rows");
        save(Market.rows());
        sql(
                "insert into item (id, active, deleted_by_cascade, shop_id) select n + 2, true, false, 1 from "
                        + app.server.numbers(20_000),
                "insert into item (id, active, deleted_by_cascade, shop_id, fee) select n + 30000, true, false, 2, n from "
                        + app.server.numbers(400_000),
                "analyze item");
        Process small = Jvm.start(List.of("-Xmx96m", "-XX:+DisableExplicitGC"), HeapTest.class, app.url);
        try (BufferedReader output = small.inputReader(StandardCharsets.UTF_8)) {
            assertThat(output.lines().filter(line -> line.startsWith("> ")))
                    .containsExactly(
                            "> beside garbage: done",
                            "> beside a soft cache: done",
                            "> too large: CascadeLimitException",
                            "> afterwards: done");
        } finally {
            small.destroy();
        }
        assertThat(ids("shop where fee is not null")).containsExactly(1);
    }

    public static void main(String[] arguments) {
        try (App joined = App.join(Server.POSTGRESQL, arguments[0], Market.class)) {
            HeapTest test = new HeapTest();
            test.connect(joined);
            test.fillAndCascade();
        }
    }

    @SuppressWarnings("ModifiedButNotUsed") // They only take up room.
    private void fillAndCascade() {
        changeFee(1, 1);
        List<byte[]> export = new ArrayList<>();
        while (free() > 12 << 20) {
            export.add(new byte[PIECE]);
        }
        export.clear();
        System.out.println("> beside garbage: " + changeFee(1, 2));

        List<SoftReference<byte[]>> cache = new ArrayList<>();
        while (free() > 12 << 20) {
            cache.add(new SoftReference<>(new byte[PIECE]));
        }
        System.out.println("> beside a soft cache: " + changeFee(1, 3));
        cache.clear();

        System.out.println("> too large: " + changeFee(2, 4));
        System.out.println("> afterwards: " + changeFee(1, 5));
    }

    private String changeFee(int id, int fee) {
        Throwable failure = catchThrowable(() -> edit(Shop.class, id, shop -> {
            shop.active = !shop.active;
            shop.fee = BigDecimal.valueOf(fee);
        }));
        return failure == null
                ? "done"
                : NestedExceptionUtils.getMostSpecificCause(failure).getClass().getSimpleName();
    }

    private static long free() {
        Runtime runtime = Runtime.getRuntime();
        return runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    }
}
