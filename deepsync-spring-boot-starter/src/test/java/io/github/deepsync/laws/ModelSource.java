package io.github.deepsync.laws;

import static io.github.deepsync.laws.JavaClass.when;

import io.github.deepsync.laws.EntityShape.Hierarchy;
import io.github.deepsync.laws.EntityShape.Trait;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.util.StringUtils;

/** A model as Java source: entities, embeddables and repositories, all nested in one class. */
final class ModelSource {

    static final String OUTER = "generated.Application";

    private static final String IMPORTS = Stream.of(
                            "io.github.deepsync.*",
                            "jakarta.persistence.*",
                            "java.io.Serializable",
                            "java.time.*",
                            "java.util.*",
                            "org.springframework.data.domain.Page",
                            "org.springframework.data.domain.Pageable",
                            "org.springframework.data.jpa.repository.JpaRepository",
                            "org.springframework.data.jpa.repository.JpaSpecificationExecutor",
                            "org.springframework.data.jpa.repository.EntityGraph",
                            "jakarta.validation.constraints.Pattern")
                    .map(name -> "import " + name + ";\n")
                    .collect(Collectors.joining())
            + Stream.of(
                            "BatchSize",
                            "Cache",
                            "CacheConcurrencyStrategy",
                            "ColumnDefault",
                            "CreationTimestamp",
                            "Fetch",
                            "FetchMode",
                            "Filter",
                            "FilterDef",
                            "Generated",
                            "Immutable",
                            "NaturalId",
                            "NaturalIdCache",
                            "OptimisticLock",
                            "SQLRestriction",
                            "UpdateTimestamp")
                    .map(name -> "import org.hibernate.annotations." + name + ";\n")
                    .collect(Collectors.joining());

    private final Model model;
    private final List<JavaClass> classes = new ArrayList<>();

    ModelSource(Model model) {
        this.model = model;
        model.entities().forEach(this::add);
        // Without @EnableJpaRepositories, the fragment is found only through a base interface.
        newClass("", "interface Trash<T, ID> extends io.github.deepsync.data.SoftDeleteRepository<T, ID>");
    }

    String toCompile() {
        return "package generated;\n" + IMPORTS
                + "public class Application {\npublic static final List<String> CALLBACKS = new ArrayList<>();\n"
                + render(true) + "}\n";
    }

    String toRead() {
        return render(false).replace("public static ", "").replace("private ", "");
    }

    private String render(boolean withAccessors) {
        return classes.stream().map(each -> each.render(withAccessors)).collect(Collectors.joining());
    }

    /** The name of a nested class will not do for a region. */
    static String cached(String region) {
        return "@Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = \"" + region + "\")";
    }

    private JavaClass newClass(String annotations, String declaration) {
        JavaClass created = new JavaClass(annotations + "public static " + declaration);
        classes.add(created);
        return created;
    }

    private void add(EntityShape entity) {
        JavaClass root = newClass(annotationsOf(entity), "class " + entity.name());
        addId(entity, root);
        addValues(entity, root);
        addState(entity, root);
        IntStream.range(0, entity.embeddables().size()).forEach(index -> addEmbeddable(entity, index, root));
        if (entity.has(Trait.CALLBACKS)) {
            addCallbacks(entity, root);
        }
        JavaClass linked = root;
        if (entity.hierarchy() != Hierarchy.NONE) {
            JavaClass subclass = newClass(
                    "@Entity(name = \"%sSub\") ".formatted(entity.name())
                            + when(
                                    entity.hierarchy() != Hierarchy.SINGLE_TABLE,
                                    "@Table(name = \"" + entity.table() + "_sub\")"),
                    "class %1$sSub extends %1$s".formatted(entity.name()));
            basic(subclass, "", "String", "extra", "\"extra\"");
            linked = entity.linksOnSubclass() ? subclass : root;
        }
        if (entity.isSoft()) {
            newClass(
                    "",
                    "interface %1$sTrash extends JpaRepository<%2$s, %3$s>, Trash<%2$s, %3$s>"
                            .formatted(entity.name(), entity.className(), idType(entity)));
        }
        JavaClass repository = newClass(
                "",
                "interface %1$sRepository extends JpaRepository<%2$s, %3$s>, JpaSpecificationExecutor<%2$s>"
                        .formatted(entity.name(), entity.className(), idType(entity)));
        String serial = StringUtils.capitalize(model.attribute("serial"));
        repository.member("List<%s> findBy%sLessThanEqual(int serial);".formatted(entity.className(), serial));
        repository.member("long deleteBy%s(int serial);".formatted(serial));
        for (Association.Side side : model.sidesOf(entity)) {
            JavaClass holder = linked;
            if (side.association().embedded()) {
                String box = StringUtils.capitalize(side.role()) + "Box";
                holder = embed(linked, box, side.role() + "Box", true);
                // An embeddable whose columns are all null loads as null.
                basic(holder, "", "int", side.association().name() + "Lid", "1");
            }
            new AssociationSource(model, side).addTo(holder, linked);
            repository.member("@EntityGraph(attributePaths = \"%s\") Page<%s> find%sBy(Pageable page);"
                    .formatted(model.path(side), entity.className(), StringUtils.capitalize(side.role())));
        }
    }

    private String annotationsOf(EntityShape entity) {
        return "@Entity(name = \"%s\") @Table(name = \"%s\") ".formatted(entity.name(), entity.table())
                + when(
                        entity.hierarchy() != Hierarchy.NONE,
                        "@Inheritance(strategy = InheritanceType." + entity.hierarchy() + ")")
                + when(entity.id() == EntityShape.IdStyle.ID_CLASS, "@IdClass(" + idType(entity) + ".class)")
                + when(
                        entity.has(Trait.CACHED),
                        cached(entity.name())
                                + when(
                                        entity.has(Trait.NATURAL_ID),
                                        " @NaturalIdCache(region = \"" + entity + "Codes\")"))
                + when(entity.has(Trait.RESTRICTED), "@SQLRestriction(\"%s <> 'banned'\")".formatted(quoted("org")))
                + when(
                        entity.has(Trait.FILTERED),
                        "@FilterDef(name = \"%1$s\", applyToLoadByKey = %2$s) @Filter(name = \"%1$s\", condition = \"%3$s = 'ours'\")"
                                .formatted(entity.table(), model.has(Model.Option.FILTER_BY_KEY), quoted("org")));
    }

    private String quoted(String column) {
        return model.has(Model.Option.QUOTED_NAMES) ? "`" + column + "`" : column;
    }

    private static String idType(EntityShape entity) {
        return switch (entity.id()) {
            case ASSIGNED, IDENTITY, SEQUENCE, DERIVED -> "Long";
            case STRING -> "String";
            case UUID -> "UUID";
            case EMBEDDED, ID_CLASS -> entity.name() + "Key";
        };
    }

    private void addId(EntityShape entity, JavaClass root) {
        switch (entity.id()) {
            case ASSIGNED, STRING, UUID, DERIVED -> root.attribute("@Id", idType(entity), "id");
            case IDENTITY -> root.attribute("@Id @GeneratedValue(strategy = GenerationType.IDENTITY)", "Long", "id");
            case SEQUENCE ->
                root.attribute(
                        "@Id @GeneratedValue(generator = \"%1$s_seq\") @SequenceGenerator(name = \"%1$s_seq\", allocationSize = 1)"
                                .formatted(entity.table()),
                        "Long",
                        "id");
            case EMBEDDED -> root.attribute("@EmbeddedId", idType(entity), "id");
            case ID_CLASS -> root.attribute("@Id", "Long", "id").attribute("@Id", "Integer", "id2");
        }
        if (entity.hasCompositeId()) {
            newClass(
                            when(entity.id() == EntityShape.IdStyle.EMBEDDED, "@Embeddable"),
                            "class " + idType(entity) + " implements Serializable")
                    .attribute("", "Long", "id")
                    .attribute("", "Integer", "id2")
                    .member(
                            "public boolean equals(Object o) { return o instanceof %s key && Objects.equals(id, key.getId()); } public int hashCode() { return Objects.hashCode(id); }"
                                    .formatted(idType(entity)));
        }
    }

    private void addValues(EntityShape entity, JavaClass root) {
        basic(root, "", "int", "serial", "");
        basic(
                root,
                when(entity.has(Trait.VALIDATED), "@Pattern(regexp = \"[a-z0-9]*\")") + lazy(entity),
                "String",
                "name",
                "\"first\"");
        basic(root, "", "String", "org", "");
        basic(root, when(entity.has(Trait.NATURAL_ID), "@NaturalId"), "String", "code", "");
        if (entity.has(Trait.VERSIONED)) {
            basic(root, "@Version", "Integer", "version", "");
        }
        if (entity.has(Trait.TIMESTAMPED)) {
            basic(root, "@UpdateTimestamp ", "Instant", "stamp", "");
        }
        if (entity.has(Trait.GENERATED)) {
            basic(root, "@CreationTimestamp", "Instant", "born", "");
            basic(root, "@Generated @ColumnDefault(\"7\")", "Integer", "lucky", "");
        }
        if (entity.has(Trait.ELEMENTS)) {
            root.attribute(
                    "@ElementCollection " + when(entity.has(Trait.SUBSELECTED_ELEMENTS), "@Fetch(FetchMode.SUBSELECT)")
                            + when(entity.has(Trait.CACHED), cached(entity + "Marks"))
                            + "@Column(name = \"mark\") @CollectionTable(name = \"%s_marks\", joinColumns = %s)"
                                    .formatted(entity.table(), AssociationSource.joinColumns("owner", entity, "")),
                    "Set<String>",
                    model.attribute("marks"),
                    "new HashSet<>(Set.of(\"new\"))");
        }
    }

    private void addState(EntityShape entity, JavaClass root) {
        JavaClass holder = entity.stateEmbedded() ? embed(root, entity.name() + "State", "state", true) : root;
        basic(
                holder,
                when(entity.has(Trait.SYNCED), "@Syncable") + when(!entity.stateEmbedded(), lazy(entity)),
                "boolean",
                "active",
                "");
        if (entity.isSoft()) {
            String type =
                    switch (entity.marker()) {
                        case NONE, INSTANT -> "Instant";
                        case LOCAL_DATE_TIME -> "LocalDateTime";
                        case BOOLEAN -> "boolean";
                        case LONG -> "long";
                    };
            basic(holder, "@Deleted", type, "gone", "");
            basic(holder, "@DeletedByCascade", "boolean", "flag", "");
        }
    }

    private String lazy(EntityShape entity) {
        return when(
                entity.has(Trait.LAZY_ATTRIBUTES) && model.has(Model.Option.ENHANCED),
                "@Basic(fetch = FetchType.LAZY)");
    }

    private void addEmbeddable(EntityShape entity, int index, JavaClass root) {
        EntityShape.Embedded shape = entity.embeddables().get(index);
        String role = "part" + index;
        String name = entity.name() + "Part" + index;
        JavaClass outer = embed(root, name, role, false);
        JavaClass inner = shape.nested() ? embed(outer, name + "Inner", role + "Inner", true) : outer;
        for (int i = 0; i < shape.types().size(); i++) {
            String type = shape.types().get(i);
            String initial = type.equals("String")
                    ? "\"text\""
                    : type.equals("Integer") ? "5" : "Instant.parse(\"2020-01-01T00:00:00Z\")";
            basic(i % 2 == 0 ? inner : outer, "", type, role + "f" + i, initial);
        }
        if (shape.timestamped()) {
            basic(inner, "@UpdateTimestamp", "Instant", role + "stamp", "");
        }
        basic(outer, "", "Integer", role + "edits", "0");
    }

    private void addCallbacks(EntityShape entity, JavaClass root) {
        basic(root, "", "int", "edits", "");
        String counting = IntStream.range(0, entity.embeddables().size())
                .filter(index -> entity.embeddables().get(index).counted())
                .mapToObj(index -> "if (%1$s != null && %1$s.get%2$s() != null) %1$s.set%2$s(%1$s.get%2$s() + 1); "
                        .formatted(
                                model.attribute("part" + index),
                                StringUtils.capitalize(model.attribute("part" + index + "edits"))))
                .collect(Collectors.joining());
        for (String event :
                List.of("PrePersist", "PostPersist", "PreUpdate", "PostUpdate", "PreRemove", "PostRemove")) {
            root.member("@%1$s void on%1$s() { %2$sCALLBACKS.add(\"%1$s %3$s \" + %4$s); }"
                    .formatted(
                            event,
                            !event.equals("PreUpdate")
                                    ? ""
                                    : counting.isEmpty() ? model.attribute("edits") + "++; " : counting,
                            entity.name(),
                            model.attribute("serial")));
        }
    }

    private JavaClass embed(JavaClass owner, String type, String role, boolean filled) {
        owner.attribute("@Embedded", type, model.attribute(role), filled ? "new " + type + "()" : "");
        return newClass("@Embeddable ", "class " + type);
    }

    /** Its column is called after its role. */
    private void basic(JavaClass owner, String annotations, String type, String role, String initial) {
        owner.attribute(
                "%s @Column(name = \"%s\")".formatted(annotations.strip(), role.toLowerCase(Locale.ROOT)),
                type,
                model.attribute(role),
                initial);
    }
}
