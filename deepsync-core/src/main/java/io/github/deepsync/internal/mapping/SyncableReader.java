package io.github.deepsync.internal.mapping;

import io.github.deepsync.Agreement;
import io.github.deepsync.Syncable;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.ValueRule;
import io.github.deepsync.internal.mapping.boot.KeptColumns;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds the {@code @Syncable} properties of each type, by the names that pair them up. */
final class SyncableReader {

    private final Map<EntityType, Map<String, Property>> byName = new HashMap<>();
    private final Map<Property, ValueRule> rules = new LinkedHashMap<>();

    SyncableReader(EntityModel model, Mistakes mistakes) {
        for (MappedEntity entity : model.entities()) {
            Map<String, Syncable> found = model.annotationsOf(entity.type()).with(Syncable.class);
            found.forEach((path, syncable) -> {
                Property property = new Property(entity.type(), path);
                Attribute attribute = model.basic(property, "@Syncable");
                if (attribute == null) {
                    return;
                }
                check(entity, property, attribute, syncable, mistakes);
                String name = syncable.name().isEmpty() ? defaultName(path, found.keySet()) : syncable.name();
                Property twin = byName.computeIfAbsent(entity.type(), unused -> new LinkedHashMap<>())
                        .put(name, property);
                if (twin != null) {
                    mistakes.error(
                            property,
                            twin + " is @Syncable under the same name, \"" + name + "\"",
                            "Give one of them another name");
                }
                Property and = syncable.and().isEmpty() ? null : new Property(entity.type(), syncable.and());
                checkEnforced(entity, property, syncable, mistakes);
                rules.put(property, new ValueRule(syncable.rule(), KeptColumns.isEnforced(syncable), and));
            });
        }
    }

    Map<String, Property> of(EntityType type) {
        return byName.getOrDefault(type, Map.of());
    }

    Map<Property, ValueRule> rules() {
        return rules;
    }

    /** A value that only DeepSync writes needs sources, and cannot be the one that gives them theirs. */
    void checkEnforced(List<Edge> edges, Mistakes mistakes) {
        rules.forEach((property, rule) -> {
            List<Edge> voting = edges.stream()
                    .filter(edge -> edge.pairs().containsKey(property))
                    .toList();
            if (rule.enforced() && voting.isEmpty()) {
                mistakes.error(
                        property,
                        "it is enforced, but no edge carries a value to it, so nothing could ever change it",
                        "Add a @SyncFrom, or leave out enforced and \"and\" on this type");
            } else if (rule.enforced() && voting.stream().anyMatch(Edge::twoWay)) {
                mistakes.error(
                        property,
                        "it is enforced, but its edge goes both ways",
                        "Make the edge one-way, or leave out enforced and \"and\"");
            }
        });
    }

    private static void checkEnforced(MappedEntity entity, Property property, Syncable syncable, Mistakes mistakes) {
        if (syncable.and().isEmpty()) {
            if (syncable.enforced() && syncable.rule() == Agreement.UNANIMOUS) {
                mistakes.error(
                        property,
                        "UNANIMOUS lets a row differ from its voters, so it cannot be enforced",
                        "Say rule = MIRROR");
            }
            return;
        }
        Attribute own = entity.attributes().get(syncable.and());
        if (syncable.rule() != Agreement.ALL && syncable.rule() != Agreement.ANY) {
            mistakes.error(property, "\"and\" does not go with rule = " + syncable.rule(), "Say rule = ALL or ANY");
        } else if (own == null
                || own.column() == null
                || own.requireColumn().javaType() != Boolean.class
                || syncable.and().equals(property.path())) {
            mistakes.error(
                    property,
                    "and = \"" + syncable.and() + "\" names no other boolean attribute of " + entity.type(),
                    "Name the row's own switch, such as \"enabled\"");
        } else {
            ColumnChecks.requireReadable(entity.type().name(), own, entity.storage(), mistakes);
        }
    }

    /** An attribute in an embeddable goes by its own name, unless the entity has several of that name. */
    private static String defaultName(String path, Set<String> paths) {
        String leaf = leaf(path);
        return paths.stream().filter(other -> leaf(other).equals(leaf)).count() > 1 ? path : leaf;
    }

    private static String leaf(String path) {
        return path.substring(path.lastIndexOf('.') + 1);
    }

    private static void check(
            MappedEntity entity, Property property, Attribute attribute, Syncable syncable, Mistakes mistakes) {
        ColumnChecks.requireReadable(entity.type().name(), attribute, entity.storage(), mistakes);
        Class<?> type = attribute.requireColumn().javaType();
        if ((syncable.rule() == Agreement.ALL || syncable.rule() == Agreement.ANY) && type != Boolean.class) {
            mistakes.error(
                    property,
                    "rule = " + syncable.rule() + " is for booleans, and this is a " + type.getSimpleName(),
                    "Use UNANIMOUS or MIRROR");
        }
        if (attribute.equals(entity.flag())
                || attribute.equals(entity.deletedBy())
                || attribute.equals(entity.markerAttribute())) {
            mistakes.error(
                    property,
                    "deletes cascade by onDelete, so a @SoftDeleteMarker or @DeletedByCascade cannot be @Syncable",
                    "Remove @Syncable");
        }
        if (entity.lifecycle().stamps().stream()
                .anyMatch(stamp -> stamp.attribute().equals(attribute))) {
            mistakes.error(
                    property,
                    "a version or a generated value cannot be @Syncable",
                    "Use @Touch to have it follow other rows");
        }
    }
}
