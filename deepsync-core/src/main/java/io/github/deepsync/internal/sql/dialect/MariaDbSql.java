package io.github.deepsync.internal.sql.dialect;

import java.math.RoundingMode;

/** MariaDB, with InnoDB. */
final class MariaDbSql extends MySql {
    @Override
    public RoundingMode timeRounding() {
        return RoundingMode.DOWN;
    }
}
