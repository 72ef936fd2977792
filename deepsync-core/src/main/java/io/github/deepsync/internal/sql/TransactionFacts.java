package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.sql.dialect.Surroundings;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What decides how one transaction must lock and read. */
public final class TransactionFacts {
    /** Forgetting a new row costs only a needless lock. */
    private static final int MOST_REMEMBERED = 200_000;

    /** The rows that it has really changed in place of locking them. */
    public final GroupedKeys<EntityType> claimed = new GroupedKeys<>();

    public final HeldRows held = new HeldRows();

    /** The tables that mapped names lead to, where a {@code StatementInspector} has a say. */
    final Map<String, String> tableNames = new HashMap<>();

    Database.@Nullable Endpoint endpoint;

    @Nullable
    Surroundings surroundings;

    /** Whether the surroundings are a guess that the statement at hand is yet to confirm. */
    boolean guessed;

    /** Whether it has gone by facts that another transaction in the same surroundings may not share. */
    boolean hasOwnFacts;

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
