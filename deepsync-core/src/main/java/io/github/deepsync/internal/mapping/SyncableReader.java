package io.github.deepsync.internal.mapping;

import io.github.deepsync.Agreement;
import io.github.deepsync.Syncable;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Finds the {@code @Syncable} properties of each type, by the names that pair them up. */
final class SyncableReader {

    private final Map<EntityType, Map<String, Property>> byName = new HashMap<>();
    private final Map<Property, Agreement> rules = new LinkedHashMap<>();

    SyncableReader(Model model, Mistakes mistakes) {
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
                rules.put(property, syncable.rule());
            });
        }
    }

    Map<String, Property> of(EntityType type) {
        return byName.getOrDefault(type, Map.of());
    }

    Map<Property, Agreement> rules() {
        return rules;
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
