package io.github.deepsync.internal.report;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncListener;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.RouteName;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.RowValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The events of a cascade. They wait here as keys until it has settled, so that a listener never sees it half done. */
public final class PendingEvents {

    /** What was done to some rows. */
    private record Subject(
            EntityType type,
            ChangeKind kind,
            @Nullable Property property,
            @Nullable Object value) {}

    private final SyncGraph graph;
    private final RowReader reader;
    private final HeapBudget heap;
    private final int batchSize;
    private final Map<Subject, List<Key>> rows = new LinkedHashMap<>();
    private final List<LinkChange> links = new ArrayList<>();

    public PendingEvents(SyncGraph graph, RowReader reader, HeapBudget heap, int batchSize) {
        this.heap = heap;
        this.graph = graph;
        this.reader = reader;
        this.batchSize = batchSize;
    }

    void add(EntityType type, Change.Effect effect, List<Key> keys) {
        heap.keep(Footprint.ofAll(keys, Footprint::inList));
        Function<@Nullable Object, List<Key>> given =
                value -> rows.computeIfAbsent(new Subject(type, effect.kind(), effect.property(), value), unused -> {
                    heap.keep(4L * Footprint.MAP_ENTRY + Footprint.of(value));
                    return new KeyList();
                });
        if (effect.value() instanceof RowValue.Same same) {
            given.apply(same.value()).addAll(keys);
        } else {
            keys.forEach(key -> given.apply(effect.value().of(key)).add(key));
        }
    }

    void add(LinkChange change) {
        links.add(change);
    }

    public void deliver(String cascadeId, SyncListener listener) {
        for (LinkChange change : links) {
            graph.namesOf(change.relationship()).forEach(declared -> deliver(cascadeId, declared, change, listener));
        }
        rows.forEach((change, keys) -> {
            Property property = change.property();
            for (List<Key> batch : Batches.of(keys, batchSize)) {
                listener.onSync(new SyncEvent.RowsChanged(
                        cascadeId,
                        change.kind(),
                        change.type().javaType(),
                        batch.stream()
                                .map(key -> reader.idOf(change.type(), key))
                                .toList(),
                        property == null ? null : property.path(),
                        change.value()));
            }
        });
    }

    private void deliver(String cascadeId, RouteName declared, LinkChange change, SyncListener listener) {
        Route route = declared.route();
        List<Link> all = Stream.concat(change.added().stream(), change.removed().stream())
                .toList();
        int added = change.added().size();
        for (List<Link> batch : Batches.of(all, batchSize)) {
            List<SyncEvent.Link> told = batch.stream()
                    .map(link -> route.fromLeft() ? link : link.reverse())
                    .map(link -> new SyncEvent.Link(
                            reader.idOf(route.from(), link.from()), reader.idOf(route.to(), link.to())))
                    .toList();
            int split = Math.min(added, told.size());
            added -= split;
            listener.onSync(new SyncEvent.LinksChanged(
                    cascadeId,
                    route.from().javaType(),
                    declared.attribute(),
                    told.subList(0, split),
                    told.subList(split, told.size())));
        }
    }
}
