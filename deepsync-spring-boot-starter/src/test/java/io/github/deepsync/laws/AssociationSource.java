package io.github.deepsync.laws;

import static io.github.deepsync.laws.JavaClass.when;

import io.github.deepsync.laws.Association.Holder;
import io.github.deepsync.laws.Association.Storage;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One attribute of an association as Java source. */
final class AssociationSource {

    private final Model model;
    private final Association.Side side;
    private final Association association;
    private final Holder holder;

    AssociationSource(Model model, Association.Side side) {
        this.model = model;
        this.side = side;
        this.association = side.association();
        this.holder = side.end().holder();
    }

    static String joinColumns(String prefix, EntityShape referred, String more) {
        return (referred.hasCompositeId() ? Stream.of("id", "id2") : Stream.of("id"))
                .map(column -> "@JoinColumn(name = \"%s_%s\"%s%s)"
                        .formatted(
                                prefix,
                                column,
                                referred.hasCompositeId() ? ", referencedColumnName = \"" + column + "\"" : "",
                                more))
                .collect(Collectors.joining(", ", "{", "}"));
    }

    /** Adds the attribute to a class, and what is derived over it to the entity, which may be the same. */
    void addTo(JavaClass declaring, JavaClass entity) {
        String target = side.target().className();
        String annotations = sync() + kind() + storage() + loading();
        String name = model.attribute(side.role());
        switch (holder) {
            case ABSENT, REFERENCE -> declaring.attribute(annotations, target, name);
            case SET -> declaring.attribute(annotations, "Set<" + target + ">", name, "new HashSet<>()");
            case BAG, LIST -> declaring.attribute(annotations, "List<" + target + ">", name, "new ArrayList<>()");
            case MAP -> declaring.attribute(annotations, "Map<Integer, " + target + ">", name, "new HashMap<>()");
        }
        if (association.counted() && side.downward()) {
            entity.attribute(
                    "@Rollup(function = Aggregate.COUNT, of = \"%s\") @OptimisticLock(excluded = true) @Column(name = \"%s_count\")"
                            .formatted(model.path(side), association.name()),
                    "Integer",
                    model.attribute(association.name() + "Count"));
            entity.attribute(
                    "@Rollup(function = Aggregate.LAST, of = \"%1$s.%2$s\", orderBy = \"%2$s\", touch = false) @Column(name = \"%3$s_last\")"
                            .formatted(model.path(side), model.attribute("serial"), association.name()),
                    "Integer",
                    model.attribute(association.name() + "Last"));
        } else if (association.isComputedOver() && !side.downward()) {
            entity.attribute(
                    "@Computed(value = \"%s.%s\", touch = false) @Column(name = \"%s_computed\")"
                            .formatted(model.path(side), model.attribute("serial"), association.name()),
                    "Integer",
                    model.attribute(association.name() + "Computed"));
        }
    }

    private String sync() {
        return when(
                association.synced() && side.downward() == association.down().exists(),
                (side.downward() ? "@SyncTo" : "@SyncFrom")
                        + (association.required() && association.parent().isSoft()
                                ? "(onDelete = DeleteRule.ALWAYS)"
                                : ""));
    }

    private String kind() {
        String annotation =
                switch (association.cardinality()) {
                    case ONE_TO_ONE -> "@OneToOne";
                    case ONE_TO_MANY -> side.downward() ? "@OneToMany" : "@ManyToOne";
                    case MANY_TO_MANY -> "@ManyToMany";
                };
        Association.Fetch fetch = side.end().fetch();
        List<String> members = new ArrayList<>(List.of("fetch = FetchType."
                + (fetch == Association.Fetch.EAGER || fetch == Association.Fetch.EAGER_BY_SELECT ? "EAGER" : "LAZY")));
        if (isInverse()) {
            members.add("mappedBy = \"" + model.path(new Association.Side(association, !side.downward())) + "\"");
        }
        if (side.downward() && association.cascade() != Association.Cascade.NONE) {
            members.add("cascade = CascadeType.ALL, orphanRemoval = "
                    + (association.cascade() == Association.Cascade.ORPHANS));
        }
        if (!side.downward() && association.required()) {
            members.add("optional = false");
        }
        return annotation + "(" + String.join(", ", members) + ") ";
    }

    private boolean isInverse() {
        return association.isBidirectional() && side.downward() == association.isMappedByChild();
    }

    private String storage() {
        String name = association.name();
        String index = when(holder == Holder.LIST, "@OrderColumn(name = \"" + name + "_place\")")
                + when(
                        holder == Holder.MAP,
                        association.storage() == Storage.JOIN_TABLE
                                ? "@MapKeyColumn(name = \"slot\")"
                                : "@MapKey(name = \"" + model.attribute("serial") + "\")");
        if (isInverse()) {
            return index;
        }
        String readOnly = ", insertable = false, updatable = false";
        return index
                + switch (association.storage()) {
                    case SHARED_ID -> "@MapsId @JoinColumn(name = \"id\") ";
                    case CHILD_KEY ->
                        association.byCode()
                                ? "@JoinColumn(name = \"%s_id\", referencedColumnName = \"code\", foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT)) "
                                        .formatted(name)
                                : "@JoinColumns("
                                        + joinColumns(
                                                name,
                                                association.parent(),
                                                when(association.required() && side.downward(), ", nullable = false"))
                                        + ") ";
                    case JOIN_TABLE -> joinTable(name + "_link", "parent", "child", "");
                    case LINK_ENTITY ->
                        "@Immutable "
                                + joinTable(
                                        "tie",
                                        association.through().get(0).name(),
                                        association.through().get(1).name(),
                                        readOnly);
                };
    }

    private String joinTable(String table, String parent, String child, String more) {
        return "@JoinTable(name = \"%s\", joinColumns = %s, inverseJoinColumns = %s) "
                .formatted(
                        table,
                        joinColumns(parent, association.parent(), more),
                        joinColumns(child, association.child(), more));
    }

    private String loading() {
        boolean cached = side.end().isPlural()
                && side.owner().has(EntityShape.Trait.CACHED)
                && side.target().has(EntityShape.Trait.CACHED)
                && association.storage() != Storage.LINK_ENTITY;
        return when(cached, ModelSource.cached(side.role()))
                + switch (side.end().fetch()) {
                    case LAZY, EAGER -> "";
                    case EAGER_BY_SELECT -> "@Fetch(FetchMode.SELECT)";
                    case SUBSELECT -> "@Fetch(FetchMode.SUBSELECT)";
                    case BATCH -> "@BatchSize(size = 3)";
                };
    }
}
