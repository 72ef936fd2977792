package io.github.deepsync.internal.store;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import java.util.List;

/**
 * What came of a write.
 *
 * @param keys all of the rows, unless nothing needed their keys. Then it has some of them, or none.
 * @param parts one for each of the change's effects
 */
public record WriteResult(long rows, List<Key> keys, List<Part> parts) {
    /** The rows that one effect applies to. Of several values, only some may be new to a row. */
    public record Part(Change.Effect effect, long rows, List<Key> keys) {}

    /** For a write that has had all its effects on each of the rows. */
    public static WriteResult of(List<Change.Effect> effects, long rows, List<Key> keys) {
        return new WriteResult(rows, keys, Lists.map(effects, effect -> new Part(effect, rows, keys)));
    }

    /** For a write to rows that all needed it. */
    public static WriteResult of(Change change, RowSet.Keys rows, RowReader reader) {
        List<Change.Effect> effects = change.effects();
        if (effects.size() <= 1) {
            return of(effects, rows.keys().size(), rows.keys());
        }
        return new WriteResult(rows.keys().size(), rows.keys(), Lists.indexed(effects, (effect, i) -> {
            List<Key> keys = StoredRow.keys(StoredRowList.where(rows.before(), row -> effect.isNewTo(row, i, reader)));
            return new Part(effect, keys.size(), keys);
        }));
    }

    public boolean hasAllKeys() {
        return keys.size() == rows;
    }
}
