package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.engine.agenda.OriginLog;
import io.github.deepsync.internal.engine.deletes.DeleteOrigins;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.LinkChange;
import java.util.Collection;

/** Puts on the agenda whatever starts a cascade: the changes of a flush, or an operation on one row. */
public final class Origins {

    private final CascadeContext context;

    private final DeleteOrigins deletes;
    private final OriginLog log;

    Origins(CascadeContext context, DeleteOrigins deletes, OriginLog log) {
        this.context = context;

        this.deletes = deletes;
        this.log = log;
    }

    public void flushed(FlushChanges changes) {
        context.access().writer().catchUp();
        context.written().absorb(changes);
        context.baselines().absorb(changes.baselines);
        changes.destroyed.forEach(context.baselines()::destroyed);
        changes.inserted.forEach((type, keys) -> {
            log.add("insert of " + type, keys);
            context.agenda().insertedOrRestored(type, keys);
        });
        changes.edited.forEach((property, keys) -> {
            log.add("change of " + property, keys);
            context.agenda().changed(property, keys, input -> true);
        });
        changes.doubted.forEach(
                (property, keys) -> context.graph().keeperOf(property).ifPresent(channel -> recompute(channel, keys)));
        changes.updated.forEach((type, keys) -> {
            log.add("update of " + type, keys);
            context.agenda().updated(type, keys, TouchChannel.class);
            context.agenda().written(type, keys);
        });
        changes.linksUnread.forEach((type, keys) -> context.agenda().updated(type, keys, RollupChannel.class));
        for (LinkChange change : changes.links) {
            log.add(() -> change.added().size() + " new and " + change.removed().size() + " removed links of "
                    + context.graph().describe(change.relationship().leftToRight()));
            context.writes().relinkedByFlush(change);
        }
        deletes.flushed(changes);
    }

    public void recompute(PropertyChannel channel, Collection<Key> keys) {
        log.add("check of " + channel.property(), keys);
        context.agenda().judge(channel, keys);
    }

    public DeleteOrigins deletes() {
        return deletes;
    }
}
