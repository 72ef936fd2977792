package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.rows.KeyList;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Stamp;
import io.github.deepsync.internal.sql.Mutations;
import io.github.deepsync.internal.sql.Sweeps;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** Runs edits on locked rows together with their stamps, and shows them to loaded entities and caches. */
final class Updates {
    private final EventSource session;
    private final Mutations mutations;
    private final Sweeps sweeps;
    private final LoadedEntities loaded;
    private final Caches caches;

    Updates(EventSource session, Mutations mutations, Sweeps sweeps, LoadedEntities loaded, Caches caches) {
        this.session = session;
        this.mutations = mutations;
        this.sweeps = sweeps;
        this.loaded = loaded;
        this.caches = caches;
    }

    void run(MappedEntity entity, List<Key> keys, List<Edit> edits, Predicate<Key> stamp) {
        run(entity, keys, edits, entity.lifecycle().stamps(), null, stamp);
    }

    /**
     * Runs the edits.
     *
     * @param sweep if not null, it finds exactly these rows, and the edits are the same for all
     */
    void run(
            MappedEntity entity,
            List<Key> keys,
            List<Edit> edits,
            List<Stamp> stamps,
            @Nullable Sweep sweep,
            Predicate<Key> stamp) {
        caches.rowsChanged(entity, keys);
        Map<Boolean, List<Key>> byStamp = keys.stream().allMatch(stamp)
                ? Map.of(true, keys)
                : keys.stream().collect(Collectors.partitioningBy(stamp, Collectors.toCollection(KeyList::new)));
        byStamp.forEach((stamped, rows) -> {
            if (rows.isEmpty()) {
                return;
            }
            List<Stamp> due = stamped
                    ? stamps
                    : stamps.stream().filter(Stamp::comesUnasked).toList();
            List<Edit> all = Stream.concat(edits.stream(), Stamps.next(due, session).stream())
                    .toList();
            loaded.keepInStep(entity, rows, all, due, () -> {
                if (sweep != null && rows.size() == keys.size() && sweeps.beatsKeys(sweep, rows.size())) {
                    sweeps.run(
                            sweep,
                            all.stream()
                                    .map(edit -> edit.write().asFor(rows.get(0)))
                                    .toList());
                } else {
                    mutations.update(entity, rows, Edit.writes(all));
                }
            });
        });
    }
}
