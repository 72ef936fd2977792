package io.github.deepsync.internal.mapping.boot;

import io.github.deepsync.Deleted;
import io.github.deepsync.internal.hiding.Hiding;
import java.lang.annotation.Annotation;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.TenantId;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.BasicValue;
import org.hibernate.mapping.Join;
import org.hibernate.mapping.ManyToOne;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.Property;
import org.hibernate.mapping.ToOne;

/** Finds what there is to hide, before Hibernate builds the persisters that do it. */
public final class HidingReader {

    private HidingReader() {}

    /** A marker that is no plain column of the root is reported with the other mistakes. */
    public static Hiding read(
            Metadata metadata, Map<PersistentClass, Annotations> classes, boolean hidesAllPartners, Mistakes mistakes) {
        Map<String, Hiding.Marked> marked = new HashMap<>();
        Map<org.hibernate.mapping.Table, String> byTable = new HashMap<>();
        classes.forEach((entity, annotations) -> column(entity, annotations, Deleted.class)
                .filter(marker -> !entity.isInherited())
                .ifPresent(marker -> {
                    marked.put(
                            entity.getEntityName(),
                            new Hiding.Marked(
                                    Objects.requireNonNullElse(entity.getJpaEntityName(), entity.getEntityName()),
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
        for (PersistentClass entity : classes.keySet()) {
            partnersOverJoinTables(entity, metadata, marked.keySet())
                    .forEach(partner -> reportUnhidden(entity, partner, hidesAllPartners, mistakes));
        }
        return new Hiding(marked, linkEntities, hidesAllPartners);
    }

    /** Hibernate reads the inverse side of such a one-to-one from the join table alone, which has no marker. */
    private static Stream<Property> partnersOverJoinTables(
            PersistentClass entity, Metadata metadata, Set<String> marked) {
        return entity.getJoins().stream()
                .filter(Join::isInverse)
                .flatMap(join -> join.getProperties().stream())
                .filter(property -> property.getValue() instanceof ManyToOne reference
                        && reference.isLogicalOneToOne()
                        && reference.getReferencedPropertyName() != null
                        && marked.contains(metadata.getEntityBinding(reference.getReferencedEntityName())
                                .getRootClass()
                                .getEntityName()));
    }

    private static void reportUnhidden(
            PersistentClass entity, Property partner, boolean hidesAllPartners, Mistakes mistakes) {
        String where = entity.getJpaEntityName() + "." + partner.getName();
        String cause = "it is the inverse side of a one-to-one over a @JoinTable, which cannot hide a deleted partner";
        String remedy = "Map the one-to-one with a foreign key, or remove this side";
        if (hidesAllPartners) {
            mistakes.error(where, cause, remedy + ", or turn deepsync.hide-deleted-partners off");
        } else if (partner.getCascadeStyle().hasOrphanDelete()) {
            mistakes.warn(where, cause + ", not even a removed orphan", remedy);
        }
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
