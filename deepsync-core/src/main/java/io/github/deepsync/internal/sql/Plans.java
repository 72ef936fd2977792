package io.github.deepsync.internal.sql;

import java.lang.reflect.Method;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * PostgreSQL may keep one plan for a statement that it has run a few times, and that plan takes any array to hold ten
 * keys. For ten thousand, it can be many times slower.
 */
final class Plans {

    private static final @Nullable Method SET_PREPARE_THRESHOLD = findInDriver();

    private Plans() {}

    /** Has this run of a statement planned for its actual parameters, where the driver allows. */
    static void makeAnew(PreparedStatement statement) throws SQLException {
        if (SET_PREPARE_THRESHOLD != null && statement.isWrapperFor(SET_PREPARE_THRESHOLD.getDeclaringClass())) {
            try {
                SET_PREPARE_THRESHOLD.invoke(statement.unwrap(SET_PREPARE_THRESHOLD.getDeclaringClass()), 0);
            } catch (ReflectiveOperationException failure) {
                throw new SQLException("could not set the statement's prepare threshold", failure);
            }
        }
    }

    private static @Nullable Method findInDriver() {
        try {
            return Class.forName("org.postgresql.PGStatement").getMethod("setPrepareThreshold", int.class);
        } catch (ReflectiveOperationException anotherDriver) {
            return null;
        }
    }
}
