package io.github.deepsync.internal.sql;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.internal.schema.Database;
import java.sql.Connection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What is known of one transaction's isolation level, which decides how rows must be locked and read. */
public final class Isolation {

    private @Nullable Boolean snapshot;

    boolean isKnown() {
        return snapshot != null;
    }

    /** Whether it is known, without asking, that reads are from a snapshot. */
    boolean isKnownSnapshot() {
        return Objects.equals(snapshot, true);
    }

    void learn(boolean readsFromSnapshot) {
        snapshot = readsFromSnapshot;
    }

    /** Whether plain reads go on seeing the database as it was when the transaction began. */
    boolean readsFromSnapshot(Database database, Jdbc jdbc) {
        if (snapshot == null) {
            int level = jdbc.isolation();
            boolean above = level > Connection.TRANSACTION_READ_COMMITTED;
            if (database == Database.H2 && above) {
                throw new DeepSyncException("DeepSync cannot keep concurrent cascades right on H2 above READ COMMITTED"
                        + " (REPEATABLE READ, SNAPSHOT or SERIALIZABLE). Use READ COMMITTED, H2's default.");
            }
            if (database != Database.POSTGRESQL && level < Connection.TRANSACTION_READ_COMMITTED) {
                throw new DeepSyncException("DeepSync does not run at READ UNCOMMITTED, where it would count votes that"
                        + " are later rolled back. Use READ COMMITTED or above.");
            }
            snapshot = above;
        }
        return snapshot;
    }
}
