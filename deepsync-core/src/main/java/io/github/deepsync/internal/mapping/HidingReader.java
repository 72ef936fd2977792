package io.github.deepsync.internal.mapping;

import io.github.deepsync.Deleted;
import io.github.deepsync.internal.hiding.Hiding;
import java.lang.annotation.Annotation;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.hibernate.annotations.TenantId;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.BasicValue;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.ToOne;

/** Finds what there is to hide, before Hibernate builds the persisters that do it. */
final class HidingReader {

    private HidingReader() {}

    /** A marker that is no plain column of the root is reported with the other mistakes. */
    static Hiding read(Metadata metadata, Map<PersistentClass, Annotations> classes, boolean hidesAllPartners) {
        Map<String, Hiding.Marked> marked = new HashMap<>();
        Map<org.hibernate.mapping.Table, String> byTable = new HashMap<>();
        classes.forEach((entity, annotations) -> column(entity, annotations, Deleted.class)
                .filter(marker -> !entity.isInherited())
                .ifPresent(marker -> {
                    marked.put(
                            entity.getEntityName(),
                            new Hiding.Marked(
                                    marker,
                                    column(entity, annotations, TenantId.class).orElse(null)));
                    byTable.put(entity.getTable(), entity.getEntityName());
                }));
        Map<String, String> linkEntities = new HashMap<>();
        for (org.hibernate.mapping.Collection collection : metadata.getCollectionBindings()) {
            String linkEntity =
                    collection.getElement() instanceof ToOne ? byTable.get(collection.getCollectionTable()) : null;
            if (linkEntity != null) {
                linkEntities.put(collection.getRole(), linkEntity);
            }
        }
        return new Hiding(marked, linkEntities, hidesAllPartners);
    }

    private static Optional<String> column(
            PersistentClass entity, Annotations annotations, Class<? extends Annotation> type) {
        return annotations.with(type).keySet().stream()
                .filter(path -> BootModel.property(entity, path)
                        .filter(property -> property.getValue() instanceof BasicValue value && !value.hasFormula())
                        .isPresent())
                .findFirst();
    }
}
