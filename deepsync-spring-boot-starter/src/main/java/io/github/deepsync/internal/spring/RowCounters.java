package io.github.deepsync.internal.spring;

import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.runtime.CascadeObserver;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;

/** Counts the rows that cascades change, by entity and kind. */
record RowCounters(Supplier<Optional<MeterRegistry>> registry) implements CascadeObserver {

    @Override
    public void observe(Runnable cascade, Supplier<SyncReport> report) {
        cascade.run();
        registry.get().ifPresent(meters -> report.get().steps().forEach(step -> Counter.builder(Meters.ROWS_CHANGED)
                .description("Rows changed by cascades, also in transactions that later rolled back")
                .tag(Meters.ENTITY_TAG, step.entityType().getSimpleName())
                .tag(Meters.KIND_TAG, step.kind().name().toLowerCase(Locale.ROOT))
                .register(meters)
                .increment((double) step.changed())));
    }
}
