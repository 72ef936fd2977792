package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;

/** What decides how one transaction must lock and read. */
public final class TransactionFacts {
    /** Forgetting a new row costs only a needless lock. */
    private static final int MOST_REMEMBERED = 200_000;

    public final Isolation isolation = new Isolation();

    /** The rows that it has really changed in place of locking them. */
    public final GroupedKeys<EntityType> claimed = new GroupedKeys<>();

    private GroupedKeys<EntityType> inserted = new GroupedKeys<>();

    /** The transaction inserts a row, which no other can see or refer to until it ends. */
    public void inserts(EntityType type, Key key) {
        if (inserted.get(type).size() >= MOST_REMEMBERED) {
            inserted = new GroupedKeys<>();
        }
        inserted.add(type, key);
    }

    public boolean isOwn(EntityType type, Key key) {
        return inserted.contains(type, key);
    }
}
