package io.github.deepsync.model;

import io.github.deepsync.model.Entities.Board;
import io.github.deepsync.model.Entities.Claim;
import io.github.deepsync.model.Entities.Hub;
import io.github.deepsync.model.Entities.Item;
import io.github.deepsync.model.Entities.Note;
import io.github.deepsync.model.Entities.Part;
import io.github.deepsync.model.Shape.Relation;
import io.github.deepsync.model.World.Cell;
import io.github.deepsync.model.World.Link;
import io.github.deepsync.model.World.Ref;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Tuple;

/** Generates graphs, and what an application then does to them. */
final class Histories {
    private static final int IDS = 4;

    /** How an application gets its changes into the session. */
    enum Way {
        MANAGED,
        /** It merges a detached copy. */
        COPY,
        /** It merges a form, which lacks all that DeepSync keeps, and the inverse collections. */
        FORM,
        /** It saves a form through a repository, and deletes by id. */
        REPOSITORY,
        /** It finds rows by looping over loaded collections, with a query for each element. */
        LOOP,

        /** It makes a lone edit or delete by a bulk statement, and anything else on managed entities. */
        STATEMENT,

        /** It first saves an old form of a deleted row with {@code saveOrRestore}, and then goes on with managed entities. */
        IMPORT;

        boolean editsManaged() {
            return this == MANAGED || this == STATEMENT || this == IMPORT;
        }
    }

    /** What causes a flush. The session goes on, unless it is the commit. */
    enum Ending {
        FLUSH,
        QUERY,
        COMMIT
    }

    /**
     * The acts of one flush.
     *
     * @param loaded whether every entity is in the session
     */
    record Flush(List<Act> acts, boolean loaded, Way way, Ending ending) {
        Flush(List<Act> acts) {
            this(acts, false, Way.MANAGED, Ending.COMMIT);
        }
    }

    private Histories() {}

    /** All rows but the last of each type, and links between them. */
    static Arbitrary<Flush> graphs() {
        Stream<Act> inserts = Shape.TYPES.stream()
                .flatMap(type -> IntStream.range(1, IDS).mapToObj(id -> new Act.Insert(new Ref(type, id))));
        List<Act> rows = inserts.toList();
        return toggles()
                .list()
                .ofMinSize(8)
                .ofMaxSize(45)
                .map(links ->
                        new Flush(Stream.concat(rows.stream(), links.stream()).toList()));
    }

    static Arbitrary<Flush> flushes() {
        Arbitrary<List<Act>> acts = Arbitraries.of(true, false).flatMap(deleting -> Arbitraries.frequencyOf(
                        Tuple.of(5, assignments()),
                        Tuple.of(3, toggles()),
                        Tuple.of(1, rows(Shape.TYPES).<Act>map(Act.Insert::new)),
                        Tuple.of(deleting ? 3 : 6, deletable().<Act>map(row -> new Act.Mark(row, deleting))))
                .list()
                .ofMinSize(1)
                .ofMaxSize(4));
        Arbitrary<List<Act>> loneDeletes = deletable().map(row -> List.of(new Act.Mark(row, true)));
        return Combinators.combine(
                        Arbitraries.frequencyOf(
                                Tuple.of(5, acts),
                                Tuple.of(1, loneDeletes),
                                Tuple.of(1, assignments().map(List::of))),
                        Arbitraries.of(false, true),
                        Arbitraries.of(Way.class),
                        Arbitraries.of(Ending.class))
                .as(Flush::new);
    }

    static Arbitrary<Ref> deletable() {
        return Arbitraries.oneOf(
                rows(List.of(Hub.class)), rows(List.of(Hub.class, Item.class, Part.class, Note.class, Claim.class)));
    }

    private static Arbitrary<Act> assignments() {
        return Combinators.combine(
                        Arbitraries.of(Shape.SLOTS).filter(slot -> slot.type() != Board.class),
                        ids(),
                        Arbitraries.of(0, 1, 2))
                .as((slot, id, value) -> new Act.Assign(
                        new Cell(new Ref(slot.type(), id), slot.name()),
                        slot.name().equals("colour") ? value : Math.min(value, 1)));
    }

    private static Arbitrary<Act> toggles() {
        // Claims forbid deletes, so most graphs should have few.
        Arbitrary<Relation> relations = Arbitraries.frequency(Arrays.stream(Relation.values())
                .map(relation -> Tuple.of(relation == Relation.CLAIM_ITEM ? 1 : 6, relation))
                .toList());
        return Combinators.combine(relations, ids(), ids())
                .as((relation, holder, other) -> new Act.Toggle(
                        new Link(relation, new Ref(relation.holder, holder), new Ref(relation.other, other))));
    }

    private static Arbitrary<Ref> rows(List<Class<?>> types) {
        return Combinators.combine(Arbitraries.of(types), ids()).as(Ref::new);
    }

    private static Arbitrary<Integer> ids() {
        return Arbitraries.of(IntStream.rangeClosed(1, IDS).boxed().toList());
    }
}
