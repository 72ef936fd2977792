package io.github.deepsync.autoconfigure;

import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.context.properties.ConfigurationProperties;

/** The {@code deepsync.*} properties. */
@ConfigurationProperties("deepsync")
public class DeepSyncProperties {

    /** Whether changes cascade. When off, the annotations are ignored and the DeepSync bean refuses its operations. */
    private boolean enabled = true;

    /** Most ids in one statement or one event. Lowered where a database needs it. */
    private int batchSize = 10_000;

    /** Whether a live row is refused under a soft-deleted source in every style. With Deleted it always is. */
    private boolean guardDeletedSources = false;

    /** Whether the inverse side of a one-to-one reads a deleted row as null. With orphanRemoval it always does. */
    private boolean hideDeletedPartners = false;

    /** What happens when bulk JPQL or criteria writes what a cascade depends on. Warn and fail act at commit, unless a sync or repair followed. */
    private UnseenWrites unseenWrites = UnseenWrites.WARN;

    private final Logging logging = new Logging();

    private final Limits limits = new Limits();
    private final Rollups rollups = new Rollups();
    private final SchemaCheck schemaCheck = new SchemaCheck();

    public boolean isEnabled() {
        return enabled;
    }

    public void setEnabled(boolean enabled) {
        this.enabled = enabled;
    }

    public int getBatchSize() {
        return batchSize;
    }

    public void setBatchSize(int batchSize) {
        this.batchSize = batchSize;
    }

    public boolean isGuardDeletedSources() {
        return guardDeletedSources;
    }

    public void setGuardDeletedSources(boolean guardDeletedSources) {
        this.guardDeletedSources = guardDeletedSources;
    }

    public boolean isHideDeletedPartners() {
        return hideDeletedPartners;
    }

    public void setHideDeletedPartners(boolean hideDeletedPartners) {
        this.hideDeletedPartners = hideDeletedPartners;
    }

    public UnseenWrites getUnseenWrites() {
        return unseenWrites;
    }

    public void setUnseenWrites(UnseenWrites unseenWrites) {
        this.unseenWrites = unseenWrites;
    }

    public Logging getLogging() {
        return logging;
    }

    public Limits getLimits() {
        return limits;
    }

    public Rollups getRollups() {
        return rollups;
    }

    public SchemaCheck getSchemaCheck() {
        return schemaCheck;
    }

    /** The {@code deepsync.logging.*} properties. */
    public static class Logging {

        /** Whether DeepSync logs its edges at start-up, and each cascade. */
        private boolean enabled = true;

        /** Level that DeepSync writes its lines at: trace, debug, info, warn, error or off. */
        private String level = "info";

        public boolean isEnabled() {
            return enabled;
        }

        public void setEnabled(boolean enabled) {
            this.enabled = enabled;
        }

        public String getLevel() {
            return level;
        }

        public void setLevel(String level) {
            this.level = level;
        }
    }

    /** The {@code deepsync.limits.*} properties. A cascade that passes one fails, and its transaction rolls back. */
    public static class Limits {

        /** Most levels that one cascade may go through. */
        private int maxDepth = 10_000;

        /** Most rows that one cascade may change. */
        private long maxRows = 10_000_000;

        public int getMaxDepth() {
            return maxDepth;
        }

        public void setMaxDepth(int maxDepth) {
            this.maxDepth = maxDepth;
        }

        public long getMaxRows() {
            return maxRows;
        }

        public void setMaxRows(long maxRows) {
            this.maxRows = maxRows;
        }
    }

    /** The {@code deepsync.rollups.*} properties. */
    public static class Rollups {
        /** Most children that a parent can have and still be counted anew at every change. Larger ones follow by difference. */
        private int recountUpTo = 300;

        public int getRecountUpTo() {
            return recountUpTo;
        }

        public void setRecountUpTo(int recountUpTo) {
            this.recountUpTo = recountUpTo;
        }
    }

    /** The {@code deepsync.schema-check.*} properties. */
    public static class SchemaCheck {

        /** What happens at start-up if the schema lacks a column, an index or a unique key that leaves deleted rows out. */
        private Mode mode = Mode.WARN;

        /** Names of the keys, columns (also as table.column) and tables that are as intended. */
        private List<String> ignore = new ArrayList<>();

        public Mode getMode() {
            return mode;
        }

        public void setMode(Mode mode) {
            this.mode = mode;
        }

        public List<String> getIgnore() {
            return ignore;
        }

        public void setIgnore(List<String> ignore) {
            this.ignore = ignore;
        }

        /** The values of {@code deepsync.schema-check.mode}. */
        public enum Mode {
            /** Logs the migration as a warning. A database that cannot be asked does not fail the start. */
            WARN,
            /** Fails the start, also if the database cannot be asked. */
            FAIL,
            /** Does not look. */
            OFF
        }
    }

    /** The values of {@code deepsync.unseen-writes}. */
    public enum UnseenWrites {
        /** Logs a warning, once for each statement. */
        WARN,
        /** Rolls the transaction back. */
        FAIL,
        /** Does not look. */
        IGNORE,

        /** Cascades it as the same change through entities would be, and makes a delete soft where remove is. */
        CASCADE
    }
}
