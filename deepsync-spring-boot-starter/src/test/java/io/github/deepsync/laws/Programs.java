package io.github.deepsync.laws;

import io.github.deepsync.laws.Association.Side;
import io.github.deepsync.support.Dice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes up a program for a model: it fills the tables, uses them for a while, and then deletes, edits and restores. */
final class Programs {

    private final Dice dice;
    private final Model model;
    private final List<Step> steps = new ArrayList<>();

    private Programs(Dice dice, Model model) {
        this.dice = dice;
        this.model = model;
    }

    static List<Step> generate(Dice dice, Model model) {
        return new Programs(dice, model).generate();
    }

    private List<Step> generate() {
        for (EntityShape entity : model.entities()) {
            IntStream.of(1, 2, 3, 4, Row.THEIRS, Row.BANNED)
                    .forEach(serial -> steps.add(new Edit(Edit.Kind.CREATE, entity, null, serial)));
        }
        for (Association association : model.associations()) {
            repeat(4, () -> new Edit(Edit.Kind.LINK, association.parent(), association.downward(), pick()));
        }
        repeat(14, this::use);
        for (int round = 0; round < 3; round++) {
            int deletes = dice.between(1, 3);
            for (int i = 0; i < deletes; i++) {
                steps.add(delete());
                repeat(7, this::use);
            }
            Step.Restore.Way way = round == 1 ? Step.Restore.Way.SAVE_A_COPY : Step.Restore.Way.CALL;
            repeat(deletes, () -> new Step.Restore(dice.chance(30) ? Step.Restore.Way.CLEAR_THE_MARKER : way));
            repeat(3, this::read);
        }
        for (Association association : model.associations()) {
            repeat(
                    Move.suits(association) ? 5 : 0,
                    () -> new Move(association, pick(), dice.chance(50), dice.chance(50)));
        }
        for (Association association : model.associations()) {
            repeat(2, () -> new Dismantle(association, pick(), dice.among(Dismantle.Order.values())));
        }
        return steps;
    }

    private void repeat(int times, Supplier<Step> step) {
        Stream.generate(step).limit(times).forEach(steps::add);
    }

    private Step use() {
        int choice = dice.between(0, 99);
        if (choice < 55) {
            return read();
        } else if (choice < 87) {
            return edit();
        } else if (choice < 92) {
            return new Step.ChangeSyncedValue(entity(), pick());
        } else if (choice < 95) {
            return new Step.Predecessor(entity(), pick(), dice.chance(50));
        }
        return choice < 98 ? new Step.Invalidate(entity(), pick()) : new Step.EvictCaches();
    }

    private Step read() {
        Side side = dice.among(model.sides());
        Read.Kind kind = dice.among(Arrays.stream(Read.Kind.values())
                .filter(each -> each.suits(side))
                .toList());
        Read.View view = dice.chance(65)
                ? Read.View.PLAIN
                : dice.among(Read.View.WITH_DELETED, Read.View.WITH_DELETED, Read.View.LOOKING_AFTERWARDS);
        Read read = kind.needs == Read.Needs.NOTHING
                ? new Read(kind, entity(), null, pick(), view, dice.chance(30))
                : new Read(kind, side.owner(), side, pick(), view, dice.chance(30));
        if (model.has(Model.Option.CACHES) && dice.chance(40)) {
            // The same read in the other view comes first, and fills the caches.
            steps.add(new Step.EvictCaches());
            steps.add(new Read(
                    kind,
                    read.entity(),
                    read.side(),
                    read.pick(),
                    view == Read.View.PLAIN ? Read.View.WITH_DELETED : Read.View.PLAIN,
                    false));
        }
        return read;
    }

    private Step edit() {
        Edit.Kind kind = dice.among(Edit.Kind.values());
        Side side = dice.among(model.sides());
        return kind.needsAssociation()
                ? new Edit(kind, side.owner(), side, pick())
                : new Edit(kind, entity(), null, kind == Edit.Kind.CREATE ? dice.between(5, 7) : pick());
    }

    private Step delete() {
        if (dice.chance(25)) {
            Association association = dice.among(model.associations());
            return new Delete(
                    Delete.Kind.THROUGH_THE_HELPER, association.parent(), association.downward(), pick(), false);
        }
        EntityShape entity = entity();
        // A bulk statement on an entity that has no @Deleted goes unseen, as the manual says.
        Delete.Kind last = entity.isSoft() ? Delete.Kind.BY_SPECIFICATION : Delete.Kind.ALL_BY_ID;
        return new Delete(
                dice.among(List.copyOf(EnumSet.range(Delete.Kind.REMOVE, last))),
                entity,
                Step.pick(model.sidesOf(entity), pick()).orElse(null),
                pick(),
                dice.chance(50));
    }

    private EntityShape entity() {
        return dice.among(model.entities());
    }

    private int pick() {
        return dice.between(0, 59);
    }
}
