package io.github.deepsync.internal.store;

import io.github.deepsync.internal.keys.Key;
import java.util.List;
import java.util.stream.IntStream;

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
        return new WriteResult(
                rows,
                keys,
                effects.stream().map(effect -> new Part(effect, rows, keys)).toList());
    }

    /** For a write to rows that all needed it. */
    public static WriteResult of(Change change, RowSet.Keys rows, RowReader reader) {
        List<Change.Effect> effects = change.effects();
        if (effects.size() <= 1) {
            return of(effects, rows.keys().size(), rows.keys());
        }
        return new WriteResult(
                rows.keys().size(),
                rows.keys(),
                IntStream.range(0, effects.size())
                        .mapToObj(i -> {
                            List<Key> keys = StoredRow.keys(StoredRowList.where(
                                    rows.before(), row -> effects.get(i).isNewTo(row, i, reader)));
                            return new Part(effects.get(i), keys.size(), keys);
                        })
                        .toList());
    }

    public boolean hasAllKeys() {
        return keys.size() == rows;
    }
}
