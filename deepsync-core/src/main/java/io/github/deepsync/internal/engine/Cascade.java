package io.github.deepsync.internal.engine;

import io.github.deepsync.DeleteRestrictedException;
import io.github.deepsync.internal.engine.agenda.Agenda;
import io.github.deepsync.internal.engine.agenda.OriginLog;
import io.github.deepsync.internal.engine.agenda.RollupBaselines;
import io.github.deepsync.internal.engine.agenda.WrittenRows;
import io.github.deepsync.internal.engine.deletes.DeleteDispatcher;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.TypeLocks;
import io.github.deepsync.internal.engine.values.ValueDispatcher;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.report.Audience;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.report.PendingEvents;
import io.github.deepsync.internal.report.Report;
import io.github.deepsync.internal.report.SyncLog;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.RowAccess;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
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
    private final CascadeContext context;

    private final PendingEvents events;
    private final Origins origins;
    private final OriginLog originLog = new OriginLog();
    private final ValueDispatcher values;
    private final DeleteDispatcher deletes;
    private final TypeLocks locks;
    private final SyncLog log;
    private final Audience audience;
    private boolean confined;

    public Cascade(SyncGraph graph, RowAccess access, Settings settings, Audience audience) {
        RollupBaselines baselines = new RollupBaselines();
        Agenda agenda = new Agenda(graph, baselines, access.heap());
        WrittenRows written = new WrittenRows(access.reader());

        this.events = new PendingEvents(graph, access.reader(), access.heap(), settings.batchSize());
        ChangeCounts counts = new ChangeCounts(graph, audience, events);

        this.context = new CascadeContext(graph, access, settings, agenda, written, counts, baselines);
        this.values = new ValueDispatcher(context);
        this.deletes = new DeleteDispatcher(context);
        this.locks = new TypeLocks(context);
        this.origins = new Origins(context, deletes.origins(originLog), originLog);
        this.log = new SyncLog(settings);
        this.audience = audience;
    }

    public Origins origins() {
        return origins;
    }

    /** Keeps the cascade from spreading: only the row that an operation starts from is written. */
    public void confine() {
        context.agenda().close();
        confined = true;
    }

    /** Whether the origins left anything to judge. */
    public boolean hasWork() {
        return !context.agenda().channels().isEmpty() || deletes.isUnfinished();
    }

    /** Runs the deletes alone, for a physical delete that cannot wait for the end of the flush. */
    public void settleDeletes() {
        context.baselines().pause(true);
        SyncLog.within(id, this::runDeletes);
        context.baselines().pause(false);
    }

    /** Runs to the end, and logs what happened. */
    public void settle() {
        SyncLog.within(id, () -> {
            try {
                run();
            } catch (RuntimeException failure) {
                log(List.of("Cascade failed with " + failure.getClass().getName() + ", and will be rolled back"));
                throw failure;
            }
            if (log.isOn()) {
                log(context.counts().lines());
            }
        });
    }

    /** Tells the listeners, and runs an action before each event. */
    public void tell(Runnable beforeEvent) {
        SyncLog.within(
                id,
                () -> events.deliver(id, event -> {
                    beforeEvent.run();
                    audience.tell(event);
                }));
    }

    public void addTo(Report report) {
        report.add(context.counts(), context.reader());
        context.written().addTo(report.rows());
    }

    /** A cascade with nothing to tell does not tell that it started either. */
    private void log(List<String> lines) {
        if (!lines.isEmpty() && log.isOn()) {
            log.line("[" + id + "] " + (audience.preview() ? "Preview" : "Cascade") + " started by " + originLog);
            lines.forEach(line -> log.line("[" + id + "] " + line));
        }
    }

    private void run() {
        while (hasWork()) {
            if (deletes.awaitsRemoval() || context.agenda().channels().isEmpty()) {
                runDeletes();
            } else {
                step(context.agenda().channels().iterator().next());
            }
        }
        context.access().writer().finish();
    }

    /** Decides a purge that spares rows, and writes nothing. Returns why it cannot go on, if it cannot. */
    public Optional<String> obstacle() {
        try {
            decideDeletes();
            deletes.requireRemovable();
            return Optional.empty();
        } catch (DeleteRestrictedException refused) {
            return Optional.of(String.valueOf(refused.getMessage()));
        }
    }

    private void runDeletes() {
        decideDeletes();
        context.heap().step(() -> deletes.finish(!confined));
    }

    private void decideDeletes() {
        do {
            for (Optional<Channel> next = nextDelete(); next.isPresent(); next = nextDelete()) {
                step(next.get());
            }
        } while (deletes.takeParts());
    }

    private Optional<Channel> nextDelete() {
        return context.agenda().channels().stream()
                .filter(DeleteDispatcher::handles)
                .findFirst();
    }

    private void step(Channel channel) {
        boolean delete = DeleteDispatcher.handles(channel);
        List<Channel> together = delete ? List.of(channel) : values.readyWith(channel);
        context.heap().step(() -> locks.lock(channel.type(), together));
        context.heap().step(delete ? () -> deletes.run(channel) : () -> values.run(together));
    }
}
