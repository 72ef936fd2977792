package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.OriginLog;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.RestoreChannel;
import java.util.List;

/** Runs the steps of one cascade that delete and restore. */
public final class DeleteSteps {
    private final Context context;
    private final Deletions deletions = new Deletions();
    private final DeleteEffects effects;

    public DeleteSteps(Context context) {
        this.context = context;
        this.effects = new DeleteEffects(context, deletions);
    }

    public static boolean handles(Channel channel) {
        return channel instanceof DeleteChannel || channel instanceof RestoreChannel;
    }

    public DeleteOrigins origins(OriginLog log) {
        return new DeleteOrigins(context, deletions, effects, log);
    }

    /** Whether rows are doomed. They are still in the database, so nothing may be counted or voted on yet. */
    public boolean awaitsRemoval() {
        return deletions.awaitsRemoval();
    }

    /** Whether there is anything left for {@link #finish}. */
    public boolean isUnfinished() {
        return deletions.awaitsRemoval() || !deletions.restricted.isEmpty() || !deletions.placed.isEmpty();
    }

    /** Does the work that is due on a channel. */
    public void run(Channel channel) {
        for (Work work : context.agenda().take(List.of(channel))) {
            if (new DeleteSweep(context, deletions, effects).tryToRun(work)) {
                continue;
            }
            if (channel instanceof DeleteChannel delete) {

                new DeleteStep(context, deletions, effects).run(delete, work);
            } else {
                new RestoreStep(
                                context,
                                deletions,
                                effects,
                                context.graph().schedule().stageOf(channel))
                        .run(List.of(work));
            }
        }
    }

    /** Deletes what JPA would with some of the doomed rows. Returns whether there were any to look at. */
    public boolean takeParts() {
        return new OwnershipStep(context, deletions, effects).run();
    }

    /** To be called once every delete is decided. */
    public void finish(boolean guarded) {
        new RemovalStep(context, deletions, effects).run();
        deletions.placed.removeIf((type, key) -> !guarded);
        new GuardStep(context, deletions).run();
    }

    /** Fails, with nothing written, if a remaining row would keep the doomed ones from being removed. */
    public void requireRemovable() {
        new RemovalStep(context, deletions, effects).requireRemovable();
    }
}
