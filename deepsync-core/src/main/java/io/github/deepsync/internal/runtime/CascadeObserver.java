package io.github.deepsync.internal.runtime;

import io.github.deepsync.SyncReport;
import java.util.function.Supplier;

/** Stands around each cascade, to time and count it. */
public interface CascadeObserver {

    CascadeObserver NONE = Supplier::get;

    /** Runs the cascade, and returns its report. */
    SyncReport observe(Supplier<SyncReport> cascade);
}
