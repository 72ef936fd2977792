package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import java.time.Instant;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Searches whole tables, a page at a time. A search may return rows that turn out to be right, but never misses one that
 * is wrong.
 */
public interface RowAuditor {

    Page all(EntityType type, @Nullable Key after);

    /** Rows that may have been soft-deleted before a time. */
    Page deletedBefore(EntityType type, Instant time, @Nullable Key after);

    /** Live rows whose kept value may be wrong. */
    Page drifting(PropertyChannel kept, @Nullable Key after);

    /** Live rows whose value may differ from that of a live source. */
    Page differing(ValueChannel channel, Route route, @Nullable Key after);

    /** Live rows with a deleted source. */
    Page withDeletedSource(Route route, @Nullable Key after);

    /**
     * Some of the rows found.
     *
     * @param next where to go on, or null on the last page
     */
    record Page(List<Key> keys, @Nullable Key next) {
        /** Runs a search page after page, and reports after each how many rows it has found so far, and whether that was the last. */
        public static void forEach(
                Function<@Nullable Key, Page> search, Consumer<List<Key>> action, BiConsumer<Long, Boolean> progress) {
            long found = 0;
            Key after = null;
            do {
                Page page = search.apply(after);
                action.accept(page.keys());
                found += page.keys().size();
                after = page.next();
                progress.accept(found, after == null);
            } while (after != null);
        }
    }
}
