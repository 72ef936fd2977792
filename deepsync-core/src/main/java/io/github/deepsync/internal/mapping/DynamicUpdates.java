package io.github.deepsync.internal.mapping;

import io.github.deepsync.Rollup;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.Component;
import org.hibernate.mapping.ManyToOne;
import org.hibernate.mapping.OneToMany;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.ToOne;
import org.hibernate.mapping.Value;

/**
 * Has Hibernate write only the changed columns of the entities that need it. Its default update writes them all, so:
 *
 * <ul>
 *   <li>a stale copy with no {@code @Version} would undo what a cascade wrote, or change a source unseen;
 *   <li>a child that was loaded while its parent was hidden would write null to its foreign key.
 * </ul>
 */
final class DynamicUpdates {

    private DynamicUpdates() {}

    static void enable(Metadata metadata, Map<PersistentClass, Annotations> annotations) {
        Set<String> involved = new HashSet<>();
        annotations.forEach((entity, found) -> {
            if (found.usesDeepSync()) {
                involved.add(entity.getEntityName());
                followedPaths(found)
                        .forEach(path -> otherEnd(metadata, entity, path).ifPresent(other -> other.getSubclassClosure()
                                .forEach(each -> involved.add(each.getEntityName()))));
            }
        });
        for (PersistentClass entity : annotations.keySet()) {
            boolean mayBeStale = involved.contains(entity.getEntityName()) && !entity.isVersioned();
            boolean mayLoseKey = parents(entity.getPropertyClosure())
                    .map(metadata::getEntityBinding)
                    .anyMatch(
                            parent -> parent != null && involved.contains(parent.getEntityName()) && hidesRows(parent));
            if ((mayBeStale || mayLoseKey) && entity.getCustomSQLUpdate() == null) {
                entity.setDynamicUpdate(true);
            }
        }
    }

    private static Stream<String> followedPaths(Annotations found) {
        return Stream.concat(
                Annotations.ON_ASSOCIATIONS.stream().flatMap(type -> found.with(type).keySet().stream()),
                found.with(Rollup.class).values().stream()
                        .flatMap(rollup -> RollupReader.prefixes(rollup.of()).stream()));
    }

    private static Optional<PersistentClass> otherEnd(Metadata metadata, PersistentClass entity, String path) {
        Value value = null;
        List<org.hibernate.mapping.Property> candidates = new ArrayList<>(entity.getPropertyClosure());
        Optional.ofNullable(entity.getIdentifierProperty()).ifPresent(candidates::add);
        for (String step : path.split("\\.", -1)) {
            // A path that leads nowhere is reported with the other mistakes, once the metamodel is ready.
            value = candidates.stream()
                    .filter(property -> property.getName().equals(step))
                    .map(org.hibernate.mapping.Property::getValue)
                    .findFirst()
                    .orElse(null);
            candidates = value instanceof Component component ? component.getProperties() : List.of();
        }
        Value end = value instanceof org.hibernate.mapping.Collection collection ? collection.getElement() : value;
        String name = end instanceof OneToMany many
                ? many.getReferencedEntityName()
                : end instanceof ToOne one ? one.getReferencedEntityName() : null;
        return Optional.ofNullable(name).map(metadata::getEntityBinding);
    }

    private static Stream<String> parents(List<org.hibernate.mapping.Property> properties) {
        return properties.stream()
                .map(org.hibernate.mapping.Property::getValue)
                .flatMap(value -> value instanceof Component component
                        ? parents(component.getProperties())
                        : value instanceof ManyToOne parent
                                ? Stream.of(parent.getReferencedEntityName())
                                : Stream.empty());
    }

    private static boolean hidesRows(PersistentClass entity) {
        return entity.getWhere() != null || entity.getRootClass().getSoftDeleteColumn() != null;
    }
}
