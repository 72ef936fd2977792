package io.github.deepsync.internal.session;

import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.sql.Isolation;
import java.util.ArrayList;
import java.util.List;

/** What the store keeps for the length of one transaction. */
public final class TransactionResources {

    private final Isolation isolation = new Isolation();
    private final List<Runnable> atEnd = new ArrayList<>();

    /** The cached rows and collections that are locked already. */
    private final KeySets<Object> lockedInCache = new KeySets<>();

    Isolation isolation() {
        return isolation;
    }

    KeySets<Object> lockedInCache() {
        return lockedInCache;
    }

    void atEnd(Runnable action) {
        atEnd.add(action);
    }

    /** To be called once the transaction has committed or rolled back. */
    public void end() {
        atEnd.forEach(Runnable::run);
    }
}
