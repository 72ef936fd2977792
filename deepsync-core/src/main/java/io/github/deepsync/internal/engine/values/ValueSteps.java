package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Stage;
import io.github.deepsync.internal.graph.TouchChannel;
import java.util.List;

/** Runs the steps of one cascade that settle values, roll-ups and touches. */
public final class ValueSteps {
    private final Context context;
    private final TouchStep touches;

    public ValueSteps(Context context) {
        this.context = context;
        this.touches = new TouchStep(context);
    }

    /** Does the work that is due on a channel. */
    public void run(Channel channel) {
        Stage stage = context.graph().schedule().stageOf(channel);
        if (stage.cycle() && channel instanceof PropertyChannel) {
            new CycleStep(context, stage).run();
            return;
        }
        for (Work work : context.agenda().take(List.of(channel))) {
            if (!(channel instanceof PropertyChannel property)) {
                touches.run((TouchChannel) channel, work);
            } else if (!new ValueSweep(context).tryToRun(property, work)) {
                new PropertyStep(context).run(property, work);
            }
        }
    }
}
