package io.github.deepsync.internal.engine;

import io.github.deepsync.SyncListener;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.Stage;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.TouchChannel;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * One cascade: from its {@link Origins}, step after step until nothing changes. This is the engine's only loop.
 *
 * <p>It takes the first channel on the agenda, has the step of that kind judge the rows, and lets the step's effects put
 * more on the agenda.
 */
public final class Cascade {

    private final String id =
            HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt());
    private final Context context;

    private final PendingEvents events;
    private final Origins origins;
    private final TouchStep touches;
    private final SyncLog log;
    private final Audience audience;
    private final Set<EntityType> lockedAhead = new HashSet<>();

    public Cascade(SyncGraph graph, RowAccess access, Settings settings, Audience audience) {
        Agenda agenda = new Agenda(graph);
        WrittenRows written = new WrittenRows(access.reader());
        Deletions deletions = new Deletions();

        this.events = new PendingEvents(graph, access.reader(), settings.batchSize());
        ChangeCounts counts = new ChangeCounts(graph, audience, events);
        Effects effects = new Effects(graph, access, settings, agenda, written, counts, deletions);
        this.context = new Context(graph, access, settings, agenda, written, counts, deletions, effects);
        this.origins = new Origins(context);
        this.touches = new TouchStep(context);
        this.log = new SyncLog(settings);
        this.audience = audience;
    }

    public Origins origins() {
        return origins;
    }

    /** Keeps the cascade from spreading: only the row that an operation starts from is written. */
    public void confine() {
        context.agenda().close();
    }

    /** Whether the origins left anything to judge. */
    public boolean hasWork() {
        Deletions deletions = context.deletions();
        return !context.agenda().channels().isEmpty() || deletions.awaitsRemoval() || !deletions.restricted.isEmpty();
    }

    /** Runs the deletes alone, for a physical delete that cannot wait for the end of the flush. */
    public void settleDeletes() {
        SyncLog.within(id, this::runDeletes);
    }

    /** Runs to the end, and logs what happened. */
    public void settle() {
        SyncLog.within(id, () -> {
            boolean logged = hasWork() && log.isOn();
            if (logged) {
                log.line("[" + id + "] " + (audience == Audience.PREVIEW ? "Preview" : "Cascade") + " started by "
                        + origins.describe());
            }
            try {
                run();
            } catch (RuntimeException failure) {
                log.line("[" + id + "] Cascade failed with "
                        + failure.getClass().getName() + ", and will be rolled back");
                throw failure;
            }
            if (log.isOn()) {
                context.counts().stepCounts().values().forEach(stepCount -> log.line("[" + id + "] " + stepCount));
                context.counts().notes().forEach(note -> log.line("[" + id + "] " + note));
            }
        });
    }

    public void tell(SyncListener listener) {
        SyncLog.within(id, () -> events.deliver(id, listener));
    }

    public void addTo(Report report) {
        report.add(context.counts(), context.written(), context.reader());
    }

    private void run() {
        while (hasWork()) {
            // Doomed rows are still in the database, so nothing may be counted or voted on until they are gone.
            if (context.deletions().awaitsRemoval()
                    || context.agenda().channels().isEmpty()) {
                runDeletes();
            } else {
                step(context.agenda().channels().iterator().next());
            }
        }
        context.access().writer().finish();
    }

    private void runDeletes() {
        for (Optional<Channel> next = nextDelete();
                next.isPresent() || !context.deletions().owners.isEmpty();
                next = nextDelete()) {
            next.ifPresentOrElse(this::step, () -> new OwnershipStep(context).run());
        }
        new RemovalStep(context).run();
    }

    private Optional<Channel> nextDelete() {
        return context.agenda().channels().stream()
                .filter(channel -> channel instanceof DeleteChannel || channel instanceof RestoreChannel)
                .findFirst();
    }

    private void step(Channel channel) {
        Stage stage = context.graph().schedule().stageOf(channel);
        lockAhead(channel.type());
        if (stage.cycle() && channel instanceof PropertyChannel) {
            new CycleStep(context, stage).run();
            return;
        }
        for (Work work : context.agenda().take(List.of(channel))) {
            if (new SweepStep(context).tryToRun(work)) {
                continue;
            }
            if (channel instanceof PropertyChannel property) {
                new PropertyStep(context).run(property, work);
            } else if (channel instanceof DeleteChannel delete) {
                new DeleteStep(context).run(delete, work);
            } else if (channel instanceof TouchChannel touch) {
                touches.run(touch, work);
            } else {
                new RestoreStep(context, stage).run(List.of(work));
            }
        }
    }

    /** If several channels will lock rows of one type, their rows are locked together, so that key order holds. */
    private void lockAhead(EntityType type) {
        List<Work> works = context.graph().channelsOf(type).stream()
                .flatMap(channel -> context.agenda().peek(channel).stream())
                .toList();
        if (works.size() > 1 && lockedAhead.add(type)) {
            Set<Key> keys = new HashSet<>();
            works.forEach(work -> Targets.find(context.reader(), work).forEach((route, found) -> keys.addAll(found)));
            context.access().locker().lock(type, keys, null);
        }
    }
}
