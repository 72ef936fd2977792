package io.github.deepsync.internal.runtime;

import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.report.Report;
import org.jspecify.annotations.Nullable;

/** The ways in which a piece of work can change how DeepSync behaves on its own thread. */
@SuppressWarnings("ThreadLocalUsage") // One for each application, so that two in one JVM do not share a mode.
public final class ThreadModes {

    private final ThreadLocal<Boolean> suspended = new ThreadLocal<>();
    private final ThreadLocal<Report> preview = new ThreadLocal<>();

    /** Runs work whose flushes go unseen. */
    public void suspend(Runnable work) {
        with(suspended, true, work);
    }

    /** Runs work whose cascades are added up and told to no listener, and whose transactions cannot commit. */
    public SyncReport preview(Runnable work) {
        Report report = new Report();
        with(preview, report, work);
        return report;
    }

    boolean isSuspended() {
        return suspended.get() != null;
    }

    @Nullable
    Report previewReport() {
        return preview.get();
    }

    private static <T> void with(ThreadLocal<T> mode, T value, Runnable work) {
        T outer = mode.get();
        mode.set(value);
        try {
            work.run();
        } finally {
            if (outer == null) {
                mode.remove();
            } else {
                mode.set(outer);
            }
        }
    }
}
