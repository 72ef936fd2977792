package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.sql.dialect.Surroundings;
import java.sql.Connection;
import org.jspecify.annotations.Nullable;

/** Where the last transactions on connections to one URL have run. Threads share it, and a race costs only a wrong guess. */
final class RecentSurroundings {
    /** The place about whose tables something was last looked up. */
    volatile String place = "";

    private volatile @Nullable Surroundings last;

    private volatile boolean steady = true;

    void met(Surroundings found) {
        steady = last == null || found.equals(last);
        last = found;
    }

    /** Null while they change from one transaction to the next, since a wrong guess costs a statement. */
    @Nullable
    Surroundings steady() {
        Surroundings guess = last;
        // An unsafe level would be refused before the guess is checked.
        return steady && guess != null && guess.isolation() >= Connection.TRANSACTION_READ_COMMITTED ? guess : null;
    }
}
