package io.github.deepsync.internal.spring;

import io.github.deepsync.DeepSync;
import io.github.deepsync.DriftReport;
import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.SchemaFinding;
import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.report.Report;
import io.github.deepsync.internal.runtime.Operations;
import io.github.deepsync.internal.runtime.ThreadModes;
import io.github.deepsync.internal.verify.Findings;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Runs each operation in a Spring transaction of the persistence unit that it concerns. */
public final class SpringDeepSync implements DeepSync {

    private final ThreadModes modes;
    private final PersistenceUnits units;

    public SpringDeepSync(ThreadModes modes, PersistenceUnits units) {
        this.modes = modes;
        this.units = units;
    }

    @Override
    public SyncReport delete(Class<?> type, Object id) {
        return write(type, operations -> operations.delete(type, id));
    }

    @Override
    public SyncReport restore(Class<?> type, Object id) {
        return write(type, operations -> operations.restore(type, id));
    }

    @Override
    public SyncReport purge(Class<?> type, Object id) {
        return write(type, operations -> operations.purge(type, id));
    }

    @Override
    public SyncReport deleteAll(Class<?> type, Collection<?> ids) {
        require(ids, "ids");
        return write(type, operations -> operations.deleteAll(type, ids));
    }

    @Override
    public SyncReport restoreAll(Class<?> type, Collection<?> ids) {
        require(ids, "ids");
        return write(type, operations -> operations.restoreAll(type, ids));
    }

    @Override
    public SyncReport purgeAll(Class<?> type, Collection<?> ids) {
        require(ids, "ids");
        return write(type, operations -> operations.purgeAll(type, ids));
    }

    @Override
    public SyncReport purgeDeletedBefore(Class<?> type, Instant time) {
        require(type, "type");
        require(time, "time");
        units.requireEnabled();
        PersistenceUnit unit = units.managing(type);
        return unit.sync()
                .trashOf(type)
                .purgeBefore(time, unit::writeBatch, unit.currentSession().isEmpty());
    }

    @Override
    public <T extends @Nullable Object> T withDeleted(Supplier<T> work) {
        require(work, "work");
        units.requireEnabled();
        List<T> result = new ArrayList<>();
        inTransactions(besideInEachUnit(true, () -> {
            Supplier<T> revealed = work;
            for (PersistenceUnit unit : units.all()) {
                Supplier<T> inner = revealed;
                revealed = () -> unit.withDeleted(inner);
            }
            result.add(revealed.get());
        }));
        return result.get(0);
    }

    @Override
    public SyncReport sync(Class<?> type, Collection<?> ids) {
        require(ids, "ids");
        return write(type, operations -> operations.sync(type, ids));
    }

    @Override
    public SyncReport syncAll(Class<?> type) {
        return write(type, operations -> operations.syncAll(type));
    }

    @Override
    public SyncReport preview(Runnable work) {
        require(work, "work");
        units.requireEnabled();
        if (TransactionSynchronizationManager.isActualTransactionActive()) {
            throw new InvalidSyncRequestException(
                    "DeepSync.preview needs a transaction of its own to roll back, and one is"
                            + " already active. Call it from code that is not @Transactional.");
        }
        if (units.all().isEmpty()) {
            throw new InvalidSyncRequestException(
                    "No entity has a DeepSync annotation, so there is no cascade to preview. Annotate the entities first.");
        }
        return modes.preview(inEachUnit(PersistenceUnit::andRollBack, besideInEachUnit(false, () -> {
            work.run();
            flush();
        })));
    }

    @Override
    public DriftReport verify() {
        units.requireEnabled();
        Findings findings = new Findings();
        units.all().forEach(unit -> unit.read(operations -> operations.verify(findings)));
        return findings;
    }

    @Override
    public SyncReport repair() {
        units.requireEnabled();
        Report report = new Report();
        units.all().forEach(unit -> unit.sync().repair(report).run(unit::writeBatch));
        return report;
    }

    @Override
    public List<SchemaFinding> checkSchema() {
        units.requireEnabled();
        // Units may share tables.
        return units.all().stream()
                .flatMap(unit -> unit.checkSchema().stream())
                .distinct()
                .toList();
    }

    @Override
    public void withoutSync(Runnable work) {
        require(work, "work");
        Runnable unseen = () -> {
            flush();
            modes.suspend(() -> runAndFlush(work));
        };
        inTransactions(isInTransaction() ? unseen : besideInEachUnit(true, unseen));
    }

    /** Joins the current transaction, or opens them. */
    private void inTransactions(Runnable work) {
        (isInTransaction() ? work : inEachUnit(PersistenceUnit::andCommit, work)).run();
    }

    private static boolean isInTransaction() {
        return TransactionSynchronizationManager.isActualTransactionActive() && !CommitPhase.hasEnded();
    }

    /** Gives work a transaction in each unit that has none when it runs. */
    private Runnable besideInEachUnit(boolean commit, Runnable work) {
        return wrapped(units.all(), (unit, inner) -> unit.besideOthers(inner, commit), work);
    }

    /** Wraps work in a transaction for each unit, since there is no telling which it will use. */
    private Runnable inEachUnit(BiConsumer<PersistenceUnit, Runnable> transaction, Runnable work) {
        return wrapped(units.onePerDataSource(), transaction, work);
    }

    private static Runnable wrapped(
            List<PersistenceUnit> units, BiConsumer<PersistenceUnit, Runnable> transaction, Runnable work) {
        Runnable wrapped = work;
        for (PersistenceUnit unit : units) {
            Runnable inner = wrapped;
            wrapped = () -> transaction.accept(unit, inner);
        }
        return wrapped;
    }

    /** The caller may catch the exception and commit, and what the work changed until then must still go unseen. */
    private void runAndFlush(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | Error failure) {
            try {
                flush();
            } catch (RuntimeException alsoFailed) {
                failure.addSuppressed(alsoFailed);
            }
            throw failure;
        }
        flush();
    }

    private void flush() {
        units.all().forEach(PersistenceUnit::flush);
    }

    private SyncReport write(Class<?> type, Function<Operations, SyncReport> operation) {
        require(type, "type");
        units.requireEnabled();
        return units.managing(type).write(operation);
    }

    private static void require(@Nullable Object argument, String name) {
        if (argument == null) {
            throw new InvalidSyncRequestException("The argument '" + name + "' is null. Pass a value.");
        }
    }
}
