package io.github.deepsync.internal.engine.plan;

import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Keeps the order of locks within a type that has work on several channels. */
public final class TypeLocks {
    private final CascadeContext context;
    private final Set<EntityType> lockedAhead = new HashSet<>();

    public TypeLocks(CascadeContext context) {
        this.context = context;
    }

    /** If further steps will lock rows of the same type as the step for some channels, all their rows are locked together, so that key order holds. */
    public void lock(EntityType type, List<Channel> next) {
        List<Work> works = new ArrayList<>();
        context.graph()
                .channelsOf(type)
                .forEach(channel -> works.addAll(context.agenda().peek(channel)));

        if (works.size() > next.size() && lockedAhead.add(type)) {
            Set<Key> keys = new KeySet();
            works.forEach(work ->
                    Targets.find(context.access().reader(), work).forEach((route, found) -> keys.addAll(found)));
            context.access().locker().lock(type, keys);
        }
    }
}
