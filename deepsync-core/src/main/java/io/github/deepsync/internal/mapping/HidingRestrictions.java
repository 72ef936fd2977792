package io.github.deepsync.internal.mapping;

import io.github.deepsync.Deleted;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.session.Hiding;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.ResourceStreamLocator;
import org.hibernate.boot.model.relational.SqlStringGenerationContext;
import org.hibernate.boot.spi.AdditionalMappingContributions;
import org.hibernate.boot.spi.AdditionalMappingContributor;
import org.hibernate.boot.spi.InFlightMetadataCollector;
import org.hibernate.boot.spi.MetadataBuildingContext;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.spi.FilterDefinition;
import org.hibernate.mapping.BasicValue;
import org.hibernate.mapping.JoinedSubclass;
import org.hibernate.mapping.KeyValue;
import org.hibernate.mapping.OneToMany;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.ToOne;
import org.hibernate.mapping.UnionSubclass;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.type.descriptor.jdbc.JdbcLiteralFormatter;
import org.jspecify.annotations.Nullable;

/** Adds the conditions that {@link Hiding} describes to the entities with {@code @Deleted}, and to the collections of them. */
public final class HidingRestrictions implements AdditionalMappingContributor {

    /** Hibernate takes the definition of a filter only at this earlier point. Nothing uses it unless DeepSync is on. */
    @Override
    public void contribute(
            AdditionalMappingContributions contributions,
            InFlightMetadataCollector metadata,
            ResourceStreamLocator resources,
            MetadataBuildingContext context) {
        if (metadata.getEntityBindings().stream()
                .anyMatch(entity -> !new Annotations(entity).with(Deleted.class).isEmpty())) {
            metadata.addFilterDefinition(new FilterDefinition(Hiding.FILTER, "1 = 1", Map.of()));
        }
    }

    static void add(
            Metadata metadata,
            Map<PersistentClass, Annotations> classes,
            Dialect dialect,
            SqlStringGenerationContext names) {
        Map<String, BasicValue> markers = new HashMap<>();
        classes.forEach((entity, annotations) -> annotations.with(Deleted.class).keySet().stream()
                .flatMap(path -> BootModel.property(entity, path).stream())
                .forEach(property -> {
                    if (!entity.isInherited()
                            && property.getValue() instanceof BasicValue marker
                            && !marker.hasFormula()) {
                        markers.put(entity.getEntityName(), marker);
                        entity.addFilter(
                                Hiding.FILTER,
                                Hiding.liftable(isLive(marker, "{alias}.", dialect)),
                                false,
                                Map.of(),
                                Map.of());
                    }
                }));
        for (org.hibernate.mapping.Collection collection : metadata.getCollectionBindings()) {
            String target = collection.getElement() instanceof OneToMany many
                    ? many.getReferencedEntityName()
                    : collection.getElement() instanceof ToOne one ? one.getReferencedEntityName() : null;
            PersistentClass element = target == null ? null : metadata.getEntityBinding(target);
            BasicValue marker =
                    element == null ? null : markers.get(element.getRootClass().getEntityName());
            if (element == null || marker == null) {
                continue;
            }
            String live = Hiding.liftableInCollections(
                    element instanceof JoinedSubclass
                            ? isLiveInRoot(columns(element.getKey(), "", dialect), element, marker, dialect, names)
                            : isLive(marker, "", dialect));
            if (collection.isOneToMany()) {
                collection.setWhere(and(collection.getWhere(), live));
            } else {
                collection.setManyToManyWhere(and(collection.getManyToManyWhere(), live));
                if (collection.getElement() instanceof ToOne link
                        && link.isReferenceToPrimaryKey()
                        && !link.hasFormula()
                        && element.getRootClass().getSubclasses().stream().noneMatch(UnionSubclass.class::isInstance)) {
                    // size() and "member of" look at the join table alone. A restriction on that would also go into its
                    // updates.
                    collection.addFilter(
                            Hiding.FILTER,
                            Hiding.liftableInCollections(
                                    isLiveInRoot(columns(link, "", dialect), element, marker, dialect, names)),
                            true,
                            new HashMap<>(),
                            new HashMap<>());
                }
            }
        }
    }

    @SuppressWarnings("unchecked")
    private static String isLive(BasicValue marker, String qualifier, Dialect dialect) {
        org.hibernate.mapping.Column column = marker.getColumns().get(0);
        String name = qualifier + column.getQuotedName(dialect);
        JdbcMapping type = marker.resolve().getJdbcMapping();
        Object live = type.convertToRelationalValue(
                Marker.liveValue(type.getMappedJavaType().getJavaTypeClass()));
        if (live == null) {
            return name + " is null";
        }
        String equal = name + " = "
                + ((JdbcLiteralFormatter<Object>) type.getJdbcLiteralFormatter()).toJdbcLiteral(live, dialect, null);
        return column.isNullable() ? name + " is null or " + equal : equal;
    }

    /** For a restriction that sees only the element's own table, or the join table, and the key in that. */
    private static String isLiveInRoot(
            String key, PersistentClass element, BasicValue marker, Dialect dialect, SqlStringGenerationContext names) {
        PersistentClass root = element.getRootClass();
        return "(" + key + ") in (select "
                + columns(root.getKey(), "deepsync_root.", dialect) + " from "
                + root.getTable().getQualifiedName(names) + " deepsync_root where "
                + isLive(marker, "deepsync_root.", dialect) + ")";
    }

    private static String columns(KeyValue key, String qualifier, Dialect dialect) {
        return key.getColumns().stream()
                .map(column -> qualifier + column.getQuotedName(dialect))
                .collect(Collectors.joining(", "));
    }

    private static String and(@Nullable String present, String added) {
        return present == null || present.isBlank() ? added : "(" + present + ") and " + added;
    }
}
