package io.github.deepsync.internal.sql.dialect;

import io.github.deepsync.DeepSyncException;
import java.sql.Connection;
import java.sql.SQLException;

/** H2. */
final class H2Sql extends SqlDialect {

    private static final int NOT_ENOUGH_RIGHTS = 90096;

    @Override
    public RealSchema schema(Inquiry inquiry) {
        return new H2Schema(inquiry);
    }

    /** It has no shared lock. */
    @Override
    public String lockClause(boolean exclusive, String aliases) {
        return " for update";
    }

    @Override
    public String exactText(String text) {
        return "stringtoutf8(cast(" + text + " as varchar))";
    }

    @Override
    public SnapshotGuard snapshotGuard() {
        return SnapshotGuard.NONE;
    }

    @Override
    public void requireSafe(int isolation) {
        super.requireSafe(isolation);
        if (isolation > Connection.TRANSACTION_READ_COMMITTED) {
            throw new DeepSyncException("DeepSync cannot keep concurrent cascades right on H2 above READ COMMITTED"
                    + " (REPEATABLE READ, SNAPSHOT or SERIALIZABLE). Use READ COMMITTED, H2's default.");
        }
    }

    /** H2 2.3 fails to plan a join that has one. */
    @Override
    public boolean takesTupleLists() {
        return false;
    }

    @Override
    public boolean isRefusal(SQLException failure) {
        return failure.getErrorCode() == NOT_ENOUGH_RIGHTS;
    }
}
