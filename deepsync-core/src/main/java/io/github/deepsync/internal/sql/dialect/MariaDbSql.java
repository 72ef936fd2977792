package io.github.deepsync.internal.sql.dialect;

/** MariaDB, with InnoDB. */
final class MariaDbSql extends SqlDialect {
    @Override
    public String lockClause(boolean exclusive, String aliases) {
        return exclusive ? " for update" : " lock in share mode";
    }

    /** InnoDB locks every row that it scans. */
    @Override
    public String keyLookupHint() {
        return " force index (primary)";
    }

    @Override
    public boolean locksReferencedRows() {
        return true;
    }

    @Override
    public SnapshotGuard snapshotGuard() {
        return SnapshotGuard.LOCKING_READS;
    }

    @Override
    public String differ(String a, String b) {
        return "not (" + a + " <=> " + b + ")";
    }

    @Override
    boolean comparesTextExactly() {
        return false;
    }
}
