package io.github.deepsync.internal.runtime;

import io.github.deepsync.UnsettledCascadeException;
import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.capture.Capture;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.engine.Cascade;
import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.mapping.Mapping;
import io.github.deepsync.internal.report.Audience;
import io.github.deepsync.internal.report.Report;
import io.github.deepsync.internal.session.RowAccessFactory;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.store.RowAccess;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.FlushEvent;

/** Runs cascades: one for what a flush recorded, then one for what its listeners and callbacks changed, and so on. */
final class CascadeRunner implements CascadeTrigger {

    /** Listeners that still cause changes after this many cascades are feeding on their own. */
    private static final int MOST_WAVES = 100;

    private final Mapping mapping;

    private final Settings settings;
    private final Installation installation;
    private final ThreadModes modes;
    private final RowAccessFactory accesses;
    private final Capture capture;

    CascadeRunner(Mapping mapping, Settings settings, Installation installation) {
        this.mapping = mapping;

        this.settings = settings;
        this.installation = installation;
        this.modes = installation.modes();
        this.accesses = new RowAccessFactory(
                mapping.graph(),
                mapping.schema(),
                mapping.catalog(),
                installation.auditing(),
                mapping.search(),
                settings);
        this.capture = new Capture(
                mapping.graph(), mapping.schema(), mapping.catalog().declaredDialect(), mapping.hiding(), this);
    }

    Capture capture() {
        return capture;
    }

    @Override
    public boolean isSuspended() {
        return modes.isSuspended();
    }

    @Override
    public boolean reportsLinksOf(Route route) {
        return audience().hearsOfLinks(route.relationship(), mapping.graph());
    }

    @Override
    public boolean guards(Route route) {
        return Lists.any(
                mapping.graph().deleteEdgesFrom(route.from()),
                edge -> edge.route().equals(route) && settings.guards(edge));
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public RowAccess rowsOf(SessionState state) {
        return accesses.open(state.session(), state.transaction().resources(), capture.witnessFor(state));
    }

    @Override
    public SqlContext statementsOf(SessionState state) {
        return accesses.statementsOf(state.session());
    }

    RowAccess rowsForChecking(SessionState state) {
        return accesses.openForChecking(state.session(), state.transaction().resources(), capture.witnessFor(state));
    }

    /** Work under preview could open a transaction of its own. That one must not commit either. */
    @Override
    public void flushing(SessionState state) {
        if (modes.previewReport() != null) {
            state.transaction().forbidCommit();
        }
    }

    @Override
    public void committing(SessionState state) {
        state.transaction().resources().staleDocuments().reindex(state.session(), mapping.schema(), mapping.search());
    }

    /** Work that saw deleted rows is over, and may have left them in loaded associations. */
    void sawDeleted(SessionState state) {
        state.transaction()
                .resources()
                .staleDocuments()
                .note(state.session(), mapping.schema(), mapping.search(), EntityType::hasTrash);
    }

    @Override
    public void deleteNow(SessionState state, FlushChanges changes) {
        Cascade cascade = state.backlog().beginCascade(() -> newCascade(rowsOf(state)));
        cascade.origins().flushed(changes);
        cascade.settleDeletes();
    }

    @Override
    public void remove(SessionState state, Class<?> type, List<Key> keys) {
        new Operations(mapping, settings, this, state).remove(type, keys);
    }

    @Override
    public void cascade(SessionState state, boolean mayFlush) {
        guarded(state, () -> {
            drain(state, mayFlush);
            return state;
        });
    }

    /** Has all that the application did so far written and cascaded. Within a listener, a flush alone only records. */
    void catchUp(SessionState state) {
        state.session().flush();
        if (state.isCascading()) {
            cascade(state, true);
        }
    }

    /** Runs a cascade that an operation starts, and adds its outcome to a report. */
    void operate(SessionState state, RowAccess access, Report report, Consumer<Cascade> start) {
        attempt(state, access, report, cascade -> {
            start.accept(cascade);
            return Optional.empty();
        });
    }

    /** Runs an operation's cascade, unless starting it turns up an obstacle, which is returned. */
    Optional<String> attempt(
            SessionState state, RowAccess access, Report report, Function<Cascade, Optional<String>> start) {
        boolean nested = state.isCascading();
        return guarded(state, () -> {
            Cascade cascade = newCascade(access);
            Optional<String> obstacle = start.apply(cascade);
            if (obstacle.isEmpty()) {
                run(state, cascade);
                cascade.addTo(report);
                if (!nested) {
                    drain(state, true);
                }
            }
            return obstacle;
        });
    }

    private void drain(SessionState state, boolean mayFlush) {
        for (int wave = 0; ; wave++) {
            if (mayFlush && state.backlog().takeFlushRequest()) {
                flush(state.session());
            }
            if (!state.backlog().hasChanges()) {
                // Nothing here starts a cascade, and what it says of stamps holds for this flush alone.
                state.backlog().takeChanges();
                return;
            }
            if (wave == MOST_WAVES) {
                throw new UnsettledCascadeException(
                        "After " + MOST_WAVES + " cascades in one flush, SyncListeners or JPA"
                                + " callbacks still change synced entities in answer to each. Have them skip the changes that they caused.");
            }
            Cascade cascade = state.backlog().takeCascade(() -> newCascade(rowsOf(state)));
            cascade.origins().flushed(state.backlog().takeChanges());
            run(state, cascade);
        }
    }

    /** At a JTA commit the session may be closed to the application already, though Hibernate still flushes it. */
    private static void flush(EventSource session) {
        if (session.isClosed()) {
            FlushEvent event = new FlushEvent(session);
            HibernateInternals.listeners(session.getFactory(), EventType.FLUSH)
                    .forEach(listener -> listener.onFlush(event));
        } else {
            session.flush();
        }
    }

    private void run(SessionState state, Cascade cascade) {
        Report preview = modes.previewReport();
        CascadeObserver observer =
                preview == null && cascade.hasWork() ? installation.observer() : CascadeObserver.NONE;
        observer.observe(() -> state.heldRows().during(cascade::settle), () -> {
            Report report = new Report();
            cascade.addTo(report);
            return report;
        });
        if (preview != null) {
            cascade.addTo(preview);
        }

        cascade.tell(state::runsApplicationCode);
    }

    private static <T> T guarded(SessionState state, Supplier<T> work) {
        boolean nested = state.isCascading();
        state.setCascading(true);
        try {
            return work.get();
        } catch (RuntimeException | Error failure) {
            state.fail();
            throw failure;
        } finally {
            state.setCascading(nested);
        }
    }

    private Cascade newCascade(RowAccess access) {
        return new Cascade(mapping.graph(), access, settings, audience());
    }

    private Audience audience() {
        boolean preview = modes.previewReport() != null;
        return new Audience(preview, preview ? List.of() : installation.listeners());
    }
}
