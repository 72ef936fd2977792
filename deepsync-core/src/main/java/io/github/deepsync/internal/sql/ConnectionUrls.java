package io.github.deepsync.internal.sql;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;

/** Asks each physical connection for its URL only once. MariaDB's driver searches the class path for every answer. */
final class ConnectionUrls {
    private final Map<Connection, String> known = Collections.synchronizedMap(new WeakHashMap<>());

    String of(Connection pooled) throws SQLException {
        DatabaseMetaData driver = pooled.getMetaData();
        // Pools and proxies hand out a new wrapper for each transaction.
        DatabaseMetaData bare =
                driver.isWrapperFor(DatabaseMetaData.class) ? driver.unwrap(DatabaseMetaData.class) : driver;
        Connection physical = Objects.requireNonNullElse(bare.getConnection(), pooled);
        String url = known.get(physical);
        if (url == null) {
            url = String.valueOf(driver.getURL());
            known.put(physical, url);
        }
        return url;
    }
}
