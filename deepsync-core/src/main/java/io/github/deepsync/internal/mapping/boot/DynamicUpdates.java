package io.github.deepsync.internal.mapping.boot;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.Component;
import org.hibernate.mapping.ManyToOne;
import org.hibernate.mapping.PersistentClass;

/**
 * Has Hibernate write only the changed columns of the entities that need it. Its default update writes them all, so:
 *
 * <ul>
 *   <li>a stale copy would undo what a cascade wrote, or change a source unseen, in any column that no {@code @Version} guards;
 *   <li>a child that was loaded while its parent was hidden would write null to its foreign key.
 * </ul>
 */
public final class DynamicUpdates {

    private DynamicUpdates() {}

    public static void enable(Metadata metadata, Set<String> involved) {
        for (PersistentClass entity : metadata.getEntityBindings()) {
            boolean mayBeStale = involved.contains(entity.getEntityName()) && !isGuardedByVersion(entity);
            boolean mayLoseKey = parents(entity.getPropertyClosure())
                    .map(metadata::getEntityBinding)
                    .anyMatch(
                            parent -> parent != null && involved.contains(parent.getEntityName()) && hidesRows(parent));
            if ((mayBeStale || mayLoseKey) && entity.getCustomSQLUpdate() == null) {
                entity.setDynamicUpdate(true);
            }
        }
    }

    /** A change to a column under {@code @OptimisticLock(excluded = true)} leaves other copies of the row with a valid version. */
    @SuppressWarnings({"deprecation", "removal"}) // Hibernate 6.6 has no other spelling.
    private static boolean isGuardedByVersion(PersistentClass entity) {
        return entity.isVersioned()
                && entity.getPropertyClosure().stream()
                        .noneMatch(property -> !property.isOptimisticLocked()
                                && property.isUpdateable()
                                && property.getColumnSpan() > 0);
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
