package io.github.deepsync.model;

import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.model.Entities.Board;
import io.github.deepsync.model.Entities.Claim;
import io.github.deepsync.model.Entities.Hub;
import io.github.deepsync.model.Entities.Item;
import io.github.deepsync.model.Entities.Note;
import io.github.deepsync.model.Entities.Part;
import io.github.deepsync.model.Entities.Scrap;
import java.util.List;
import java.util.Set;

/** What the annotations of {@link Entities} say, told again for the reference model. */
final class Shape {
    /** An association, on the side that owns it. */
    enum Relation {
        HUB_SOURCES(Hub.class, "sources", Hub.class),
        ITEM_HUBS(Item.class, "hubs", Hub.class),
        ITEM_OWNER(Item.class, "owner", Hub.class),
        ITEM_BOARD(Item.class, "board", Board.class),
        PART_ITEM(Part.class, "item", Item.class),
        NOTE_ITEM(Note.class, "item", Item.class),
        CLAIM_ITEM(Claim.class, "item", Item.class),
        SCRAP_HUBS(Scrap.class, "hubs", Hub.class);

        final Class<?> holder;
        final String field;
        final Class<?> other;

        Relation(Class<?> holder, String field, Class<?> other) {
            this.holder = holder;
            this.field = field;
            this.other = other;
        }

        boolean isToMany() {
            return field.endsWith("s");
        }
    }

    record Edge(Relation relation, boolean toHolder, DeleteRule onDelete, Set<String> properties) {
        boolean votesOnDeletes() {
            return onDelete != DeleteRule.IGNORE && onDelete != DeleteRule.RESTRICT;
        }

        Class<?> target() {
            return toHolder ? relation.holder : relation.other;
        }
    }

    /** A property of a type. Booleans are 0 and 1, null is 0, and a derived value or a version has no rule. */
    record Slot(Class<?> type, String name, Agreement rule) {}

    static final List<Class<?>> TYPES =
            List.of(Hub.class, Item.class, Part.class, Note.class, Claim.class, Scrap.class, Board.class);

    static final Edge TOUCH = new Edge(Relation.ITEM_BOARD, false, DeleteRule.IGNORE, Set.of());
    static final Edge PARTS_OF_ITEM = new Edge(Relation.PART_ITEM, false, DeleteRule.IGNORE, Set.of("done"));
    static final Edge ITEMS_OF_HUB = new Edge(Relation.ITEM_OWNER, false, DeleteRule.IGNORE, Set.of());

    static final Edge OWNER_OF_ITEM = new Edge(Relation.ITEM_OWNER, true, DeleteRule.IGNORE, Set.of());
    static final List<Edge> EDGES = List.of(
            new Edge(Relation.HUB_SOURCES, true, DeleteRule.CASCADE, Set.of("colour", "lit")),
            new Edge(Relation.ITEM_HUBS, true, DeleteRule.CASCADE, Set.of("colour", "lit")),
            new Edge(Relation.ITEM_OWNER, true, DeleteRule.ALWAYS, Set.of("colour")),
            new Edge(Relation.PART_ITEM, true, DeleteRule.CASCADE, Set.of("done")),
            PARTS_OF_ITEM,
            new Edge(Relation.NOTE_ITEM, true, DeleteRule.CASCADE, Set.of("colour", "lit")),
            new Edge(Relation.CLAIM_ITEM, true, DeleteRule.RESTRICT, Set.of("colour")),
            new Edge(Relation.SCRAP_HUBS, true, DeleteRule.PURGE, Set.of()));

    /** Each comes after those that it follows, the two ends of the two-way edge apart. */
    static final List<Slot> SLOTS = List.of(
            new Slot(Hub.class, "colour", Agreement.UNANIMOUS),
            new Slot(Hub.class, "lit", Agreement.ANY),
            new Slot(Item.class, "colour", Agreement.MIRROR),
            new Slot(Item.class, "lit", Agreement.ALL),
            new Slot(Item.class, "done", Agreement.ALL),
            new Slot(Part.class, "done", Agreement.UNANIMOUS),
            new Slot(Note.class, "colour", Agreement.UNANIMOUS),
            new Slot(Note.class, "enabled", null),
            new Slot(Note.class, "lit", Agreement.ALL),
            new Slot(Claim.class, "colour", Agreement.MIRROR),
            new Slot(Item.class, "partCount", null),
            new Slot(Item.class, "score", null),
            new Slot(Hub.class, "topScore", null),
            new Slot(Hub.class, "weight", null),
            new Slot(Item.class, "surplus", null),
            new Slot(Hub.class, "colours", null),
            new Slot(Hub.class, "doneParts", null),
            new Slot(Board.class, "version", null));

    private Shape() {}

    /** Whether only DeepSync writes a property. */
    static boolean isKept(Class<?> type, String name) {
        return Set.of("partCount", "doneParts", "weight", "colours", "score", "topScore", "surplus")
                        .contains(name)
                || hasOwnSwitch(type, name)
                || (type == Claim.class && name.equals("colour"));
    }

    static boolean hasOwnSwitch(Class<?> type, String name) {
        return type == Note.class && name.equals("lit");
    }
}
