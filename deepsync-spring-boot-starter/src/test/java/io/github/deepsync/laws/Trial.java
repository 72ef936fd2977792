package io.github.deepsync.laws;

import static io.github.deepsync.laws.Requirements.DERIVED;
import static io.github.deepsync.laws.Requirements.PLACE;
import static io.github.deepsync.laws.Requirements.STAMP;
import static io.github.deepsync.laws.Requirements.minus;
import static io.github.deepsync.laws.Requirements.requireContained;
import static io.github.deepsync.laws.Requirements.requireRightDerivedValues;
import static io.github.deepsync.laws.Requirements.requireSame;
import static io.github.deepsync.laws.Requirements.requireSameVictims;
import static io.github.deepsync.laws.Requirements.requireSuccess;

import io.github.deepsync.laws.Violation.Law;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Runs a program on a model and on its twin, which has no DeepSync, and holds each step against the laws. Before each
 * step the twin is given the model's rows, so a failure names the step that caused it.
 *
 * <ul>
 *   <li><b>Idle.</b> While nothing is deleted, both give the same results, exceptions, callbacks and rows.
 *   <li><b>Hidden.</b> A read gives what it gives in a twin from which the deleted rows are physically gone. A delete
 *       that works there works here, and hides the rows that it removed there.
 *   <li><b>Contained.</b> A delete, a restore or a synced value writes no column but its own, and the stamps of the rows
 *       that it changes.
 *   <li><b>Undone.</b> An edit leaves the rows that it leaves in a twin where nothing was deleted, and a restore brings
 *       back exactly what its delete took. With Contained, all tables are then as if there had been no delete.
 * </ul>
 */
final class Trial {

    /** The rows that one delete named, and all that it took. */
    private record Deletion(List<Row> named, Set<Row> taken) {}

    private final Model model;
    private final Exemptions exemptions;
    private final Application app;
    private final Application twin;
    private final Deque<Deletion> deletions = new ArrayDeque<>();

    /** The rows that went with a source which was destroyed. A restore of any other source of theirs brings them back. */
    private final Set<Row> outlivedTheirSource = new HashSet<>();

    private Tables before;

    Trial(Application app, Application twin) {
        this.model = app.model;
        this.exemptions = new Exemptions(model);
        this.app = app;
        this.twin = twin;
        this.before = app.database.read();
    }

    void run(Step step) {
        if (step instanceof Read read) {
            read(read);
            return;
        } else if (step instanceof Edit edit) {
            edit.plan(before).ifPresent(this::edit);
        } else if (step instanceof Delete delete) {
            delete.plan(before).ifPresent(work -> delete(delete, work));
            evictCollectionsOfDestroyed(delete.victim());
        } else if (step instanceof Move move) {
            move.plan(before).ifPresent(plan -> move(move, plan));
        } else if (step instanceof Dismantle dismantle) {
            dismantle.plan(before).ifPresent(rows -> dismantle(dismantle, rows));
        } else if (step instanceof Step.Restore restore && !deletions.isEmpty()) {
            restore(deletions.pop(), restore.way());
        } else if (step instanceof Step.ChangeSyncedValue change) {
            Step.pick(before.live(change.entity()), change.pick()).ifPresent(this::changeSyncedValue);
        } else if (step instanceof Step.Invalidate invalidate
                && invalidate.entity().has(EntityShape.Trait.VALIDATED)) {
            Step.pick(before.live(invalidate.entity()), invalidate.pick())
                    .ifPresent(row -> app.load(before.with(row, "name", "INVALID")));
        } else if (step instanceof Step.Predecessor predecessor) {
            Step.pick(before.live(predecessor.entity()), predecessor.pick())
                    .ifPresent(row -> precede(row, predecessor.lowerId() ? -1 : 100));
        } else if (step instanceof Step.EvictCaches) {
            evictCaches();
        }
        before = app.database.read();
        requireRightDerivedValues(before);
    }

    private void read(Read read) {
        if (read.isExempt(before)) {
            return;
        }
        twin.load(read.view() == Read.View.PLAIN ? before.withoutTrash() : before);
        Outcome expected = twin.attempt(each -> read.run(each, before, false));
        Outcome actual = app.attempt(each -> read.run(each, before, true));
        if (!exemptions.takesAbsentForFiltered(read, actual)
                && (!expected.failed() || (isIdle() && !exemptions.breaksOnRead(expected)))) {
            requireSame(isIdle() ? Law.IDLE : Law.HIDDEN, expected, actual);
        }
    }

    private void edit(Consumer<Application> work) {
        compareWrites(
                each -> {
                    work.accept(each);
                    return "done";
                },
                true);
    }

    /**
     * Runs a write in both.
     *
     * @param sound whether it breaks no constraint of the database
     */
    private void compareWrites(Function<Application, Object> write, boolean sound) {
        twin.load(before);
        if (exemptions.writesDependOnCaches()) {
            evictCaches();
        }
        Outcome expected = twin.attempt(write);
        Tables wanted = twin.database.read();
        if ((expected.failed() && !isIdle()) || wanted.hasDanglingKeys()) {
            return;
        }
        Outcome actual = app.attempt(write);
        if (!actual.failed() && exemptions.breaksOnWrite(expected, sound)) {
            return;
        }
        Law law = isIdle() ? Law.IDLE : Law.UNDONE;
        requireSame(law, expected, actual);
        if (isIdle() && !expected.callbacks().equals(actual.callbacks())) {
            throw new Violation(
                    law,
                    "the callbacks were " + actual.callbacks() + ", and in the twin " + expected.callbacks(),
                    null);
        }
        Tables after = app.database.read();
        List<Tables.Cell> lost = exemptions.lostEdits(before, expected, wanted);
        for (Tables.Cell cell : lost) {
            wanted = wanted.with(cell.row(), cell.column(), after.value(cell));
        }
        if (!lost.isEmpty()) {
            // Hibernate has cached the values all the same.
            evictCaches();
        }
        Predicate<String> ignored = isIdle() ? DERIVED : DERIVED.or(STAMP).or(PLACE);
        requireSame(
                law,
                wanted.withTimesSince(before),
                after.withTimesSince(before),
                (row, column) -> ignored.test(column));
    }

    /** Hibernate itself keeps a moved orphan only if it meets the parents in the right order, and runs remove callbacks. */
    private void move(Move move, Move.Plan plan) {
        twin.load(before);
        if (twin.attempt(move.work(plan)).failed()
                || !twin.database.read().all().equals(before.all())) {
            return;
        }
        requireSuccess(Law.IDLE, app.attempt(move.work(plan)));
        Tables after = app.database.read();
        if (!after.trash().equals(before.trash())
                || !after.links(move.association()).contains(plan.to())) {
            throw new Violation(
                    Law.IDLE,
                    plan + " left the links " + after.links(move.association()) + " and the trash " + after.trash(),
                    null);
        }
    }

    private void delete(Delete delete, Function<Application, Object> work) {
        EntityShape victim = delete.victim();
        if (isIdle() && model.ownedBy(victim).noneMatch(EntityShape::isSoft)) {
            compareWrites(work, false);
            return;
        }
        Tables visible = before.withoutTrash();
        twin.load(visible);
        Outcome expected =
                victim.isSoft() ? twin.database.withoutForeignKeys(() -> twin.attempt(work)) : twin.attempt(work);
        if (expected.failed() || (!victim.isSoft() && twin.database.read().hasDanglingKeys())) {
            return;
        }
        Outcome actual = app.attempt(work);
        if (actual.failed() && exemptions.isRequiredBySoftRows(victim)) {
            return;
        }
        requireSame(Law.HIDDEN, expected, actual);
        Tables after = app.database.read();
        Set<Row> gone = minus(visible.all(), after.withoutTrash().all());
        requireSameVictims(
                model, victim, minus(visible.all(), twin.database.read().all()), gone);
        if (victim.isSoft()) {
            requireContained(before, after, Set.of("gone", "flag"), delete.kind() == Delete.Kind.THROUGH_THE_HELPER);
            deletions.push(new Deletion(
                    gone.stream()
                            .filter(row -> after.value(row, "flag").equals(false))
                            .toList(),
                    gone));
        } else {
            // A restore can no longer bring back all that there was.
            deletions.clear();
            outlivedTheirSource.addAll(gone);
        }
    }

    private void dismantle(Dismantle dismantle, List<Row> rows) {
        twin.load(before.withoutTrash());
        Outcome expected = twin.attempt(dismantle.work(rows));
        Tables wanted = twin.database.read();
        if (!expected.failed()
                && !expected.result().equals(Dismantle.TAKEN_BACK)
                && !wanted.hasDanglingKeys()
                && Collections.disjoint(wanted.all(), rows)) {
            Outcome actual = app.attempt(dismantle.work(rows));
            if (!actual.failed() || rows.stream().map(Row::entity).noneMatch(exemptions::isRequiredBySoftRows)) {
                requireSuccess(Law.HIDDEN, actual);
                Set<Row> left = app.database.read().withoutTrash().all();
                if (!Collections.disjoint(left, rows)) {
                    throw new Violation(Law.HIDDEN, "it removed " + rows + ", and left " + left, null);
                }
            }
        }
        deletions.clear();
        rows.forEach(row -> evictCollectionsOfDestroyed(row.entity()));
    }

    private void evictCaches() {
        app.evictCaches();
        twin.evictCaches();
    }

    private void evictCollectionsOfDestroyed(EntityShape victim) {
        exemptions.staleAfterDestroying(victim).forEach(side -> List.of(app, twin)
                .forEach(each -> each.evictCache(side)));
    }

    private void restore(Deletion deletion, Step.Restore.Way way) {
        if (deletion.named().isEmpty()) {
            return;
        }
        EntityShape entity = deletion.named().get(0).entity();
        boolean editable = deletion.named().stream()
                .noneMatch(row -> row.isAloof() || before.value(row, "name").equals("INVALID"));
        Outcome outcome = app.attempt(each -> switch (editable ? way : Step.Restore.Way.CALL) {
            case CALL ->
                each.deepSync()
                        .restoreAll(
                                each.typeOf(entity),
                                deletion.named().stream().map(each::idOf).toList());
            case CLEAR_THE_MARKER ->
                each.deepSync()
                        .withDeleted(() ->
                                deletion.named().stream().map(this::clearMarker).toList());
            case SAVE_A_COPY -> saveCopies(deletion.named());
        });
        if (exemptions.lacksALiveSource(before, deletion.taken(), outcome)) {
            deletions.clear();
            return;
        }
        requireSuccess(Law.UNDONE, outcome);
        Tables after = app.database.read();
        Set<Row> back = minus(before.trash(), after.trash());
        if (!minus(back, outlivedTheirSource).equals(minus(deletion.taken(), outlivedTheirSource))) {
            throw new Violation(
                    Law.UNDONE, "the delete took " + deletion.taken() + ", and the restore brought back " + back, null);
        }
        requireContained(before, after, Set.of("gone", "flag"), false);
    }

    private List<Row> saveCopies(List<Row> rows) {
        for (Row row : rows) {
            Object copy = app.deepSync().withDeleted(() -> app.find(row));
            app.trashOf(row.entity()).saveOrRestore(copy);
        }
        return rows;
    }

    private Row clearMarker(Row row) {
        EntityShape entity = row.entity();
        Object live = entity.marker() == EntityShape.Marker.BOOLEAN
                ? (Object) false
                : entity.marker() == EntityShape.Marker.LONG ? (Object) 0L : null;
        Accessors.setPath(
                app.find(row),
                (entity.stateEmbedded() ? model.attribute("state") + "." : "") + model.attribute("gone"),
                live);
        return row;
    }

    private void changeSyncedValue(Row row) {
        Function<Application, Object> change = each -> each.tx(() -> {
            Accessors.setPath(
                    each.find(row),
                    model.pathOfSynced(row.entity()),
                    before.value(row, "active").equals(false));
            return "done";
        });
        twin.load(before);
        if (!twin.attempt(change).failed()) {
            requireSuccess(Law.CONTAINED, app.attempt(change));
            requireContained(before, app.database.read(), Set.of("active"), false);
        }
    }

    private void precede(Row row, long id) {
        EntityShape entity = row.entity();
        if (!model.has(Model.Option.REUSED_KEYS)
                || !entity.isSoft()
                || entity.id() != EntityShape.IdStyle.ASSIGNED
                || entity.hierarchy() != EntityShape.Hierarchy.NONE) {
            return;
        }
        app.load(before.withPredecessor(row, id));
        for (EntityShape each : model.entities()) {
            for (Read.Kind kind : List.of(Read.Kind.FIND_ALL, Read.Kind.FIND, Read.Kind.NATURAL_ID)) {
                read(new Read(kind, each, null, row.serial() - 1, Read.View.PLAIN, false));
            }
        }
        requireSuccess(Law.CONTAINED, app.attempt(each -> each.deepSync().purge(each.typeOf(entity), id)));
        requireContained(before, app.database.read(), Set.of(), false);
    }

    private boolean isIdle() {
        return before.trash().isEmpty();
    }
}
