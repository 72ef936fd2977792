package io.github.deepsync.internal.engine.work;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.rows.KeySet;
import io.github.deepsync.internal.rows.RowAccess;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Keeps the order of locks within a type that has work on several channels. */
public final class TypeLocks {
    private final SyncGraph graph;
    private final Agenda agenda;
    private final RowAccess access;
    private final Set<EntityType> lockedAhead = new HashSet<>();

    public TypeLocks(Context context) {
        this.graph = context.graph();
        this.agenda = context.agenda();
        this.access = context.access();
    }

    /** If further steps will lock rows of the same type as the step for some channels, all their rows are locked together, so that key order holds. */
    public void lock(EntityType type, List<Channel> next) {
        List<Work> works = graph.channelsOf(type).stream()
                .flatMap(channel -> agenda.peek(channel).stream())
                .toList();
        if (works.size() > next.size() && lockedAhead.add(type)) {
            Set<Key> keys = new KeySet();
            works.forEach(work -> Targets.find(access.reader(), work).forEach((route, found) -> keys.addAll(found)));
            access.locker().lock(type, keys);
        }
    }
}
