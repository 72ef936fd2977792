package io.github.deepsync.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.model.Histories.Ending;
import io.github.deepsync.model.Histories.Flush;
import io.github.deepsync.model.World.Ref;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Paths;
import io.github.deepsync.support.Server;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AfterContainer;
import org.junit.jupiter.api.Assertions;
import org.springframework.transaction.TransactionStatus;

/** Holds the databases against {@link Rules}. For a long run, raise {@code jqwik.tries.default}. */
class ReferenceModelTest extends Contract {
    private static final Map<Setup, App> APPS = new HashMap<>();

    /** The model knows no fast path, so the databases must agree with it by any. */
    record Setup(Server server, Speed speed) {}

    @SuppressWarnings("ImmutableEnumChecker")
    enum Speed {
        DEFAULT(FastPaths.DEFAULT, 300),
        EAGER(Paths.EAGER, 0),
        NO_FAST_PATH(Paths.OFF, 300);

        final FastPaths paths;
        final int recountUpTo;

        Speed(FastPaths paths, int recountUpTo) {
            this.paths = paths;
            this.recountUpTo = recountUpTo;
        }
    }

    private final Map<Ref, Object> ids = new HashMap<>();

    @AfterContainer
    static void close() {
        APPS.values().forEach(App::close);
        APPS.clear();
    }

    @Property(seed = "20261220")
    void theDatabaseAgreesWithTheModelAfterEveryFlush(
            @ForAll("setups") Setup setup, @ForAll("graphs") Flush graph, @ForAll("histories") List<Flush> history) {
        World world = start(setup, graph);
        for (Iterator<Flush> flushes = history.iterator(); flushes.hasNext(); ) {
            world = transact(world, flushes);
        }
        assertThat(deepSync.verify().isClean()).isTrue();
    }

    @Property(seed = "20261221")
    void aDeleteAndItsRestoreGiveBackTheSameRows(
            @ForAll("setups") Setup setup, @ForAll("graphs") Flush graph, @ForAll("roots") Ref root) {
        World before = start(setup, graph);
        Assume.that(before.isLive(root)
                && before.links().stream().noneMatch(link -> link.relation() == Shape.Relation.CLAIM_ITEM));
        deepSync.delete(root.type(), ids.get(root));
        deepSync.restore(root.type(), ids.get(root));

        World after = stored();
        after.rows().stream()
                .filter(row -> !after.isLive(row))
                .findAny()
                .ifPresent(row -> Assertions.fail(row + " is still deleted"));
        before.rows().stream()
                .filter(row ->
                        row.type() == Entities.Scrap.class && !after.rows().contains(row))
                .toList()
                .forEach(before::destroy);
        assertThat(after).usingRecursiveComparison().ignoringFields("values").isEqualTo(before);
    }

    @Provide
    Arbitrary<Setup> setups() {
        return Arbitraries.of(Arrays.stream(Server.values())
                .filter(server -> server != Server.GALERA && server.isAvailable())
                .flatMap(server -> Arrays.stream(Speed.values()).map(speed -> new Setup(server, speed)))
                .toList());
    }

    @Provide
    Arbitrary<Flush> graphs() {
        return Histories.graphs();
    }

    @Provide
    Arbitrary<List<Flush>> histories() {
        return Histories.flushes().list().ofMinSize(1).ofMaxSize(14);
    }

    @Provide
    Arbitrary<Ref> roots() {
        return Histories.deletable().filter(row -> row.id() < 4);
    }

    private World start(Setup setup, Flush graph) {
        connect(APPS.computeIfAbsent(
                setup,
                unused -> App.start(
                        setup.server(),
                        Entities.class,
                        setup.speed().paths,
                        "deepsync.unseen-writes=cascade",
                        "deepsync.rollups.recount-up-to=" + setup.speed().recountUpTo)));
        app.emptyTables();
        // Hibernate inserts a row as it was at persist(), so links follow in a flush of their own.
        Map<Boolean, List<Act>> inserts =
                graph.acts().stream().collect(Collectors.partitioningBy(Act.Insert.class::isInstance));
        return transact(
                transact(World.empty(), List.of(new Flush(inserts.get(true))).iterator()),
                List.of(new Flush(inserts.get(false))).iterator());
    }

    /** Runs flushes in one transaction, until one of them ends it. */
    private World transact(World before, Iterator<Flush> flushes) {
        TransactionStatus transaction = transactions.getTransactionManager().getTransaction(null);
        Map<Ref, Object> idsBefore = Map.copyOf(ids);
        World expected = before;
        Flush flush;
        try {
            boolean commits;
            do {
                flush = flushes.next();
                commits = flush.ending() == Ending.COMMIT || Store.removes(flush, expected) || !flushes.hasNext();
                expected = run(
                        expected,
                        flush,
                        commits ? () -> transactions.getTransactionManager().commit(transaction) : null);
            } while (!commits && expected != null);
        } finally {
            if (!transaction.isCompleted()) {
                transactions.getTransactionManager().rollback(transaction);
            }
        }
        if (expected == null) {
            ids.putAll(idsBefore);
        }
        World after = expected == null ? before : expected;
        assertSame(stored(), after, "the database after " + flush);
        return after;
    }

    /** Returns null if the flush was refused, as the model says that it must be. */
    private World run(World before, Flush flush, Runnable commit) {
        Store store = new Store(em, deepSync, ids);
        if (flush.loaded()) {
            store.read();
        }
        Ref imported = Store.importedIn(flush, before).orElse(null);
        if (imported == null) {
            return finish(before, before, flush, store, commit);
        }
        World cleared = before.copy();
        new Act.Mark(imported, false).applyTo(cleared);
        try {
            World restored = Rules.cascade(before, cleared);
            store.saveOrRestore(imported, app);
            World saved = restored.copy();
            saved.values()
                    .replaceAll(
                            (cell, value) -> cell.row().equals(imported) && !Shape.isKept(imported.type(), cell.name())
                                    ? before.values().get(cell)
                                    : value);
            return finish(restored, saved, flush, store, commit);
        } catch (Rules.Refusal refusal) {
            failure(refusal.expected, () -> store.saveOrRestore(imported, app));
            return null;
        }
    }

    /** Takes the rows as they are stored, and as the session holds them before the acts. */
    private World finish(World before, World held, Flush flush, Store store, Runnable commit) {
        World written = held.copy();
        flush.acts().forEach(act -> act.applyTo(written));

        Optional<Runnable> statement = store.statementFor(flush, before);
        if (statement.isEmpty()) {
            store.write(held, written, flush);
        }
        Runnable ending = commit != null ? commit : flush.ending() == Ending.FLUSH ? em::flush : store::read;
        Runnable end = () -> {
            statement.ifPresent(Runnable::run);
            ending.run();
        };
        try {
            World expected = Rules.cascade(before, written);
            end.run();
            if (commit == null) {
                assertSame(store.read(), expected, "the session after " + flush);
                em.flush();
            }
            return expected;
        } catch (Rules.Refusal refusal) {
            failure(refusal.expected, end);
            return null;
        }
    }

    private World stored() {
        return transactions.execute(status -> new Store(em, deepSync, ids).read());
    }

    private static void assertSame(World actual, World expected, String what) {
        assertThat(actual.rows()).as(what).hasSameElementsAs(expected.rows());
        assertThat(actual.links()).as(what).isEqualTo(expected.links());
        assertThat(actual.deleted()).as("deleted in " + what).isEqualTo(expected.deleted());
        assertThat(actual.flagged()).as("flagged in " + what).isEqualTo(expected.flagged());
        assertThat(actual.values().entrySet())
                .as(what)
                .filteredOn(cell -> !cell.getValue().equals(expected.values().get(cell.getKey())))
                .isEmpty();
    }
}
