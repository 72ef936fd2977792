package io.github.deepsync.internal.runtime;

import io.github.deepsync.SyncReport;
import java.util.function.Supplier;

/** Stands around each cascade, to time and count it. */
public interface CascadeObserver {
    CascadeObserver NONE = (cascade, report) -> cascade.run();

    /**
     * Runs the cascade.
     *
     * @param report makes its report, once it has run
     */
    void observe(Runnable cascade, Supplier<SyncReport> report);
}
