package io.github.deepsync.laws;

import io.github.deepsync.laws.Association.Cardinality;
import io.github.deepsync.laws.Association.Side;
import io.github.deepsync.laws.Tables.Link;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * A step that changes live rows, and neither deletes one nor changes a synced value.
 *
 * @param side the association that it changes, if its kind needs one
 */
record Edit(Kind kind, EntityShape entity, Side side, int pick) implements Step {

    enum Kind {
        /** Its {@code pick} is the serial number. */
        CREATE,
        RENAME,
        RENAME_A_REFERENCE,
        SET_THE_SAME_SYNCED_VALUE,
        MERGE,
        REPLACE_EMBEDDABLES,
        ADD_AN_ELEMENT,
        LINK,
        UNLINK,
        REPLACE_COLLECTION,
        CLEAR_COLLECTION;

        boolean needsAssociation() {
            return compareTo(LINK) >= 0;
        }
    }

    /** What to do to each application, if there is anything to do. */
    Optional<Consumer<Application>> plan(Tables tables) {
        Model model = tables.model();
        Accessors accessors = new Accessors(model);
        Optional<Row> row = Step.pick(tables.live(entity), pick);
        return switch (kind) {
            case CREATE -> create(tables, accessors);
            case RENAME -> row.map(one -> inTransaction(app -> accessors.set(app.find(one), "name", "name" + pick)));
            case RENAME_A_REFERENCE ->
                row.map(one -> inTransaction(app -> accessors.set(app.reference(one), "name", "name" + pick)));
            case SET_THE_SAME_SYNCED_VALUE ->
                row.map(one -> inTransaction(app -> Accessors.setPath(
                        app.reference(one), model.pathOfSynced(entity), tables.value(one, "active"))));
            case MERGE -> row.map(one -> app -> merge(app, one, accessors));
            case REPLACE_EMBEDDABLES ->
                row.map(one -> inTransaction(app -> fillEmbeddables(app, app.find(one), accessors)));
            case ADD_AN_ELEMENT ->
                row.filter(one -> entity.has(EntityShape.Trait.ELEMENTS))
                        .map(one -> inTransaction(app -> Accessors.elements(accessors.get(app.find(one), "marks"))
                                .add("mark" + pick)));
            case LINK -> link(tables, accessors);
            case UNLINK ->
                Step.pick(mayUnlink() ? liveLinks(tables, side.association()) : List.<Link>of(), pick)
                        .map(link -> inTransaction(app ->
                                accessors.unlink(side.association(), app.find(link.parent()), app.find(link.child()))));
            case REPLACE_COLLECTION ->
                row.filter(one -> side.end().isPlural() && mayUnlink())
                        .map(one -> inTransaction(app -> accessors.replaceByCopy(app.find(one), side)));
            case CLEAR_COLLECTION ->
                row.filter(one -> side.end().isPlural() && mayUnlink())
                        .map(one -> inTransaction(app -> clear(app.find(one), tables, accessors)));
        };
    }

    static List<Link> liveLinks(Tables tables, Association association) {
        return tables.links(association).stream()
                .filter(link -> !tables.isDeleted(link.parent()) && !tables.isDeleted(link.child()))
                .toList();
    }

    private boolean mayUnlink() {
        Association association = side.association();
        // Hibernate itself empties such a collection in only one of the child's tables.
        boolean spansTables = association.storage() == Association.Storage.CHILD_KEY
                && !association.up().exists()
                && association.child().hierarchy() == EntityShape.Hierarchy.TABLE_PER_CLASS;
        return !association.required()
                && !spansTables
                && association.cascade() != Association.Cascade.ORPHANS
                && association.storage() != Association.Storage.LINK_ENTITY;
    }

    private Optional<Consumer<Application>> create(Tables tables, Accessors accessors) {
        Row row = new Row(entity, pick);
        Map<Association, Row> parents = new LinkedHashMap<>();
        for (Association association : tables.model().associationsInto(entity)) {
            if (association.required()) {
                parents.put(
                        association,
                        Step.pick(freeParents(tables, association), pick / (1 + parents.size()))
                                .orElse(null));
            }
        }
        if (tables.all().contains(row) || parents.containsValue(null) || (row.isAloof() && !parents.isEmpty())) {
            return Optional.empty();
        }
        return Optional.of(app -> app.created(row, app.tx(() -> {
            Object instance = instantiate(app, row, accessors);
            parents.forEach((association, parent) -> accessors.link(association, app.find(parent), instance));
            app.em.persist(instance);
            return instance;
        })));
    }

    private Object instantiate(Application app, Row row, Accessors accessors) {
        Object instance = app.instantiate(entity.classOf(pick));
        switch (entity.id()) {
            case ASSIGNED -> Accessors.setPath(instance, "id", (long) pick);
            case STRING -> Accessors.setPath(instance, "id", "key" + pick);
            case UUID -> Accessors.setPath(instance, "id", UUID.nameUUIDFromBytes(new byte[] {(byte) pick}));
            case EMBEDDED -> Accessors.setPath(instance, "id", withCompositeId(app.instantiate(entity.name() + "Key")));
            case ID_CLASS -> withCompositeId(instance);
            case IDENTITY, SEQUENCE, DERIVED -> {}
        }
        accessors.set(instance, "serial", pick);
        accessors.set(instance, "code", row.code());
        accessors.set(instance, "org", pick == Row.THEIRS ? "theirs" : pick == Row.BANNED ? "banned" : "ours");
        Accessors.setPath(
                instance, app.model.pathOfSynced(entity), (pick + entity.name().charAt(0)) % 3 > 0);
        fillEmbeddables(app, instance, accessors);
        return instance;
    }

    private Object withCompositeId(Object holder) {
        Accessors.setPath(holder, "id", (long) pick);
        Accessors.setPath(holder, "id2", pick % 2);
        return holder;
    }

    private void fillEmbeddables(Application app, Object instance, Accessors accessors) {
        for (int i = 0; i < entity.embeddables().size(); i++) {
            accessors.set(
                    instance, "part" + i, (pick + i) % 4 == 3 ? null : app.instantiate(entity.name() + "Part" + i));
        }
    }

    private void merge(Application app, Row row, Accessors accessors) {
        Object copy = app.tx(() -> {
            Object loaded = app.find(row);
            app.model.sidesOf(entity).stream()
                    .filter(each -> pick % 2 == 0)
                    .forEach(each -> accessors.linked(loaded, each));
            accessors.get(loaded, "name");
            return loaded;
        });
        accessors.set(copy, "name", "merged" + pick);
        app.tx(() -> app.em.merge(copy));
    }

    private Optional<Consumer<Application>> link(Tables tables, Accessors accessors) {
        Association association = side.association();
        List<Link> stored = tables.links(association);
        boolean moves = association.isMappedByChild()
                && association.cardinality() == Cardinality.ONE_TO_MANY
                && association.cascade() != Association.Cascade.ORPHANS;
        List<Link> possible = freeParents(tables, association).stream()
                .flatMap(parent -> tables.live(association.child()).stream().map(child -> new Link(parent, child)))
                .filter(link -> !stored.contains(link) && association.storage() != Association.Storage.LINK_ENTITY)
                .filter(link -> !association.parent().equals(association.child())
                        || link.parent().serial() < link.child().serial())
                .filter(link -> moves
                        || association.cardinality() == Cardinality.MANY_TO_MANY
                        || stored.stream().noneMatch(other -> other.child().equals(link.child())))
                .toList();
        return Step.pick(possible, pick)
                .map(link -> inTransaction(app -> {
                    Object child = app.find(link.child());
                    if (moves) {
                        accessors
                                .linked(child, association.upward())
                                .forEach(former -> accessors.unlink(association, former, child));
                    }
                    accessors.link(association, app.find(link.parent()), child);
                }));
    }

    static List<Row> freeParents(Tables tables, Association association) {
        return tables.live(association.parent()).stream()
                .filter(parent -> association.cardinality() != Cardinality.ONE_TO_ONE
                        || tables.links(association).stream()
                                .noneMatch(link -> link.parent().equals(parent)))
                .toList();
    }

    /** The twin sees deleted rows in the collection, and must leave them there. */
    private void clear(Object owner, Tables tables, Accessors accessors) {
        List<Object> members =
                accessors.linked(owner, side).stream().filter(Objects::nonNull).toList();
        List<Object> live = members.stream()
                .filter(each -> !tables.isDeleted(accessors.rowOf(side.target(), each)))
                .toList();
        Side back = new Side(side.association(), !side.downward());
        live.stream().filter(each -> back.end().exists()).forEach(each -> accessors.remove(each, back, owner));
        if (live.size() < members.size() || accessors.get(owner, side) instanceof Map) {
            live.forEach(each -> accessors.remove(owner, side, each));
        } else {
            Accessors.elements(accessors.get(owner, side)).clear();
        }
    }

    private static Consumer<Application> inTransaction(Consumer<Application> work) {
        return app -> app.tx(() -> {
            work.accept(app);
            return app;
        });
    }
}
