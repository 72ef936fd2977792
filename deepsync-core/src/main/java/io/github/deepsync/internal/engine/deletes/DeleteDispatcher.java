package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.engine.agenda.OriginLog;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.RestoreChannel;
import java.util.List;

/** Runs the steps of one cascade that delete and restore. */
public final class DeleteDispatcher {
    private final CascadeContext context;
    private final DeleteState state = new DeleteState();
    private final DeleteEffects effects;

    public DeleteDispatcher(CascadeContext context) {
        this.context = context;
        this.effects = new DeleteEffects(context, state);
    }

    public static boolean handles(Channel channel) {
        return channel instanceof DeleteChannel || channel instanceof RestoreChannel;
    }

    public DeleteOrigins origins(OriginLog log) {
        return new DeleteOrigins(context, state, effects, log);
    }

    /** Whether rows are doomed. They are still in the database, so nothing may be counted or voted on yet. */
    public boolean awaitsRemoval() {
        return state.awaitsRemoval();
    }

    /** Whether there is anything left for {@link #finish}. */
    public boolean isUnfinished() {
        return state.awaitsRemoval() || !state.restricted.isEmpty() || !state.placed.isEmpty();
    }

    /** Does the work that is due on a channel. */
    public void run(Channel channel) {
        for (Work work : context.agenda().take(List.of(channel))) {
            if (new DeleteSweep(context, state, effects).tryToRun(work)) {
                continue;
            }
            if (channel instanceof DeleteChannel delete) {

                new DeleteStep(context, state, effects).run(delete, work);
            } else {
                new RestoreStep(
                                context,
                                state,
                                effects,
                                context.graph().schedule().stageOf(channel))
                        .run(List.of(work));
            }
        }
    }

    /** Deletes what JPA would with some of the doomed rows. Returns whether there were any to look at. */
    public boolean takeParts() {
        return new OwnershipStep(context, state, effects).run();
    }

    /** To be called once every delete is decided. */
    public void finish(boolean guarded) {
        new RemovalStep(context, state, effects).run();
        state.placed.removeIf((type, key) -> !guarded);
        new GuardStep(context, state).run();
    }

    /** Fails, with nothing written, if a remaining row would keep the doomed ones from being removed. */
    public void requireRemovable() {
        new RemovalStep(context, state, effects).requireRemovable();
    }
}
