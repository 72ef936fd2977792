package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.sql.SQLException;
import org.hibernate.exception.LockAcquisitionException;

/** Makes every conflict between transactions arrive as one that can be retried. */
public final class Conflicts {
    private Conflicts() {}

    /** Returns any other failure as it is. */
    public static RuntimeException retryable(RuntimeException failure, SqlDialect dialect) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof LockAcquisitionException) {
                return failure;
            }
            if (cause instanceof SQLException conflict && dialect.isConflict(conflict)) {
                return new LockAcquisitionException(
                        "Another transaction has changed a row since this one's snapshot", conflict);
            }
        }
        return failure;
    }
}
