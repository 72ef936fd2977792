package io.github.deepsync.internal.report;

import io.github.deepsync.internal.settings.Settings;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.event.Level;

/** DeepSync's log, written at the one level that the user chose. */
public final class SyncLog {

    /** The MDC entry that holds the id of the running cascade. */
    public static final String MDC_KEY = "deepsync.cascade";

    private static final Logger LOGGER = LoggerFactory.getLogger("io.github.deepsync");

    private final @Nullable Level level;

    public SyncLog(Settings settings) {
        this.level = settings.logLevel();
    }

    public boolean isOn() {
        return level != null && LOGGER.isEnabledForLevel(level);
    }

    public void line(String line) {
        if (level != null) {
            LOGGER.atLevel(level).log("{}", line);
        }
    }

    /** A doubtful mapping is worth a warning even when the log is off. */
    public static void warn(String line) {
        LOGGER.warn("{}", line);
    }

    /** Runs something with a cascade's id in the MDC, and puts back what was there. */
    public static void within(String cascadeId, Runnable action) {
        String outer = MDC.get(MDC_KEY);
        MDC.put(MDC_KEY, cascadeId);
        try {
            action.run();
        } finally {
            if (outer == null) {
                MDC.remove(MDC_KEY);
            } else {
                MDC.put(MDC_KEY, outer);
            }
        }
    }
}
