package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.sql.Connection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What is known of one transaction's isolation level, which decides how rows must be locked and read. */
public final class Isolation {

    private @Nullable Boolean snapshot;

    public boolean isKnown() {
        return snapshot != null;
    }

    /** Whether it is known, without asking, that reads are from a snapshot. */
    public boolean isKnownSnapshot() {
        return Objects.equals(snapshot, true);
    }

    public void learn(boolean readsFromSnapshot) {
        snapshot = readsFromSnapshot;
    }

    /** Whether plain reads go on seeing the database as it was when the transaction began. */
    boolean readsFromSnapshot(SqlDialect dialect, Jdbc jdbc) {
        if (snapshot == null) {
            int level = jdbc.isolation();
            dialect.requireSafe(level);
            snapshot = level > Connection.TRANSACTION_READ_COMMITTED;
        }
        return snapshot;
    }
}
