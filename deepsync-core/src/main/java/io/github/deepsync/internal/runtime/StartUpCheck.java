package io.github.deepsync.internal.runtime;

import io.github.deepsync.InvalidSchemaException;
import io.github.deepsync.internal.check.Migration;
import io.github.deepsync.internal.check.SchemaCheck;
import io.github.deepsync.internal.report.SyncLog;
import io.github.deepsync.internal.settings.SchemaCheckSettings;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.sql.SchemaSource;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hibernate.engine.config.spi.ConfigurationService;
import org.jspecify.annotations.Nullable;

/** Checks the schema of one persistence unit once, as the application starts. */
final class StartUpCheck {

    /** With this set to false, the application has asked to start without touching its database. */
    private static final String METADATA_ACCESS = "hibernate.boot.allow_jdbc_metadata_access";

    private final SchemaCheck check;
    private final SqlDialect dialect;
    private final Settings settings;
    private final AtomicBoolean done = new AtomicBoolean();

    StartUpCheck(SchemaCheck check, SqlDialect dialect, Settings settings) {
        this.check = check;
        this.dialect = dialect;
        this.settings = settings;
    }

    void run() {
        run(settings.schemaCheck().mode() == SchemaCheckSettings.Mode.FAIL);
    }

    /** For a start that has failed before the check, as it does on a missing column under {@code ddl-auto=validate}. */
    void explainFailedStart() {
        run(false);
    }

    private void run(boolean failing) {
        if (settings.schemaCheck().mode() == SchemaCheckSettings.Mode.OFF
                || done.getAndSet(true)
                || (!failing && isOffline())) {
            return;
        }
        Migration migration;
        try {
            migration = SchemaSource.atStartUp(check.factory(), dialect, check::run);
        } catch (RuntimeException failure) {
            notChecked(String.valueOf(failure.getMessage()).lines().findFirst().orElse(""), failure, failing);
            return;
        }
        if (migration.foundNoTable()) {
            notChecked("none of its tables is there", null, failing);
        } else if (!migration.findings().isEmpty() && failing) {
            throw new InvalidSchemaException(migration.describe());
        } else if (!migration.findings().isEmpty()) {
            SyncLog.warn(migration.describe());
        }
    }

    private void notChecked(String reason, @Nullable Throwable cause, boolean failing) {
        String message = "DeepSync could not check the schema: " + reason
                + ". If the tables come later, or each tenant has its own, set deepsync.schema-check.mode=off and call DeepSync.checkSchema() for each.";
        if (failing) {
            InvalidSchemaException failure = new InvalidSchemaException(message);
            failure.initCause(cause);
            throw failure;
        }
        new SyncLog(settings).line(message);
    }

    private boolean isOffline() {
        Object allowed = check.factory()
                .getServiceRegistry()
                .requireService(ConfigurationService.class)
                .getSettings()
                .get(METADATA_ACCESS);
        return String.valueOf(allowed).equalsIgnoreCase("false");
    }
}
