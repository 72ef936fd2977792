package io.github.deepsync.internal.sql.dialect;

import java.sql.Connection;
import java.util.Locale;

/**
 * What may differ between two transactions of one application.
 *
 * @param isolation the JDBC level
 * @param hasPolicies whether row-level security may show a row that it keeps from being locked or written
 * @param place the server, and the schemas in which names are looked up
 * @param text all of that as the database gave it
 */
public record Surroundings(int isolation, boolean hasPolicies, String place, String text) {

    /** Reads the value of {@link SqlDialect#surroundingsColumn}. */
    public static Surroundings parse(String text) {
        String[] parts = text.split("\\|", 3);
        int isolation =
                switch (parts[0].toLowerCase(Locale.ROOT).replace('-', ' ')) {
                    case "read uncommitted" -> Connection.TRANSACTION_READ_UNCOMMITTED;
                    case "read committed" -> Connection.TRANSACTION_READ_COMMITTED;
                    case "repeatable read" -> Connection.TRANSACTION_REPEATABLE_READ;
                    default -> Connection.TRANSACTION_SERIALIZABLE;
                };
        return new Surroundings(isolation, parts[1].equals("1"), parts[2], text);
    }

    /** Whether plain reads go on seeing the database as it was when the transaction began. */
    public boolean readsFromSnapshot() {
        return isolation > Connection.TRANSACTION_READ_COMMITTED;
    }
}
