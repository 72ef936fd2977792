package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Stamping;
import io.github.deepsync.internal.mapping.boot.Annotations;
import io.github.deepsync.internal.mapping.boot.EmbeddedGenerators;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.mapping.boot.Unsupported;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.sql.Catalog;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.hibernate.annotations.OptimisticLock;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.jspecify.annotations.Nullable;

/**
 * Every entity and association of a persistence unit, as far as DeepSync can follow them. What it cannot is remembered,
 * and reported if an annotation leads there.
 */
final class EntityModel {

    private static final Set<String> SQL_WORDS = Set.of("is", "not", "null", "true", "false", "or", "and");

    private final Mistakes mistakes;
    private final Map<String, MappedEntity> entities = new TreeMap<>();
    private final Map<EntityType, Annotations> annotations = new HashMap<>();
    private final Map<String, Unsupported> unsupportedEntities = new HashMap<>();
    private final Map<Property, List<Association>> associations = new LinkedHashMap<>();
    private final Map<Property, Unsupported> unsupportedAssociations = new HashMap<>();
    private final StorageReader storages;
    private final AssociationReader associationReader;

    EntityModel(
            SessionFactoryImplementor factory,
            Catalog catalog,
            Map<PersistentClass, Annotations> classes,
            EmbeddedGenerators generators,
            Mistakes mistakes) {
        this.mistakes = mistakes;
        storages = new StorageReader(factory);
        EntityReader reader = new EntityReader(factory, catalog, storages, generators, mistakes);
        classes.forEach((entity, found) -> {
            if (entity.getClassName() == null
                    || Modifier.isAbstract(entity.getMappedClass().getModifiers())) {
                return;
            }
            try {
                MappedEntity mapped = reader.read(
                        entity, factory.getMappingMetamodel().getEntityDescriptor(entity.getEntityName()), found);
                entities.put(entity.getEntityName(), mapped);
                annotations.put(mapped.type(), found);
            } catch (RuntimeException failure) {
                Unsupported reason = Unsupported.from(failure);
                unsupportedEntities.put(
                        entity.getEntityName(),
                        new Unsupported(
                                "it leads to " + EntityReader.nameOf(entity) + ", and " + reason.cause, reason.remedy));
                if (found.usesDeepSync()) {
                    mistakes.error(EntityReader.nameOf(entity), reason);
                }
            }
        });
        associationReader = new AssociationReader(storages);
        entities.values()
                .forEach(entity ->
                        entity.attributes().values().forEach(attribute -> readAssociation(entity, attribute)));
    }

    Collection<MappedEntity> entities() {
        return entities.values();
    }

    MappedEntity entity(EntityType type) {
        return entities.values().stream()
                .filter(entity -> entity.type().equals(type))
                .findFirst()
                .orElseThrow();
    }

    Annotations annotationsOf(EntityType type) {
        return Objects.requireNonNull(annotations.get(type));
    }

    List<Association> associations() {
        return associations.values().stream().flatMap(List::stream).toList();
    }

    Map<Relationship, MappedLink> links() {
        return associationReader.links();
    }

    StorageReader storages() {
        return storages;
    }

    boolean isAssociation(Property property) {
        return associations.containsKey(property) || unsupportedAssociations.containsKey(property);
    }

    /** The routes of an attribute that an annotation asks to follow; none, and a mistake, if it cannot be followed. */
    List<Route> follow(Property property, String annotation) {
        Unsupported reason = unsupportedAssociations.get(property);
        if (reason != null) {
            mistakes.error(property, reason);
        } else if (!associations.containsKey(property)) {
            mistakes.error(
                    property,
                    annotation + " is on something that is no association to an entity",
                    "Put it on a @OneToOne, @ManyToOne, @OneToMany or @ManyToMany attribute");
        }
        List<Route> routes = associations.getOrDefault(property, List.of()).stream()
                .map(Association::route)
                .toList();
        routes.forEach(route -> requireUnrestricted(property, entity(route.to())));
        return routes;
    }

    /** The basic attribute that an annotation is on; null, and a mistake, if it is on anything else. */
    @Nullable
    Attribute basic(Property property, String annotation) {
        Attribute attribute = entity(property.owner()).attributes().get(property.path());
        if (attribute == null || attribute.column() == null || attribute.isInId()) {
            mistakes.error(
                    property,
                    annotation + " is on something that is no basic persistent attribute",
                    "Put it on a mapped field or getter that is not an id, an association, a collection or a whole embeddable");
            return null;
        }
        return attribute;
    }

    /** How far a new value of a kept attribute is an edit, given what its annotation says of that. */
    Stamping stampingOf(Property property, boolean touch) {
        OptimisticLock lock =
                annotationsOf(property.owner()).with(OptimisticLock.class).get(property.path());
        return !touch ? Stamping.NONE : lock != null && lock.excluded() ? Stamping.ALL_BUT_VERSION : Stamping.ALL;
    }

    private void readAssociation(MappedEntity owner, Attribute attribute) {
        EntityMappingType other = AssociationReader.otherEnd(attribute);
        if (other == null) {
            return;
        }
        Property property = new Property(owner.type(), attribute.path());
        List<Association> found = new ArrayList<>();
        Set<String> names = new TreeSet<>(other.getSubclassEntityNames());
        names.add(other.getEntityName());
        try {
            for (String name : names) {
                Unsupported reason = unsupportedEntities.get(name);
                if (reason != null) {
                    throw reason;
                }
                Optional.ofNullable(entities.get(name))
                        .ifPresent(entity -> found.add(associationReader.read(owner, attribute, entity)));
            }
            associations.put(property, found);
        } catch (RuntimeException failure) {
            unsupportedAssociations.put(property, Unsupported.from(failure));
        }
    }

    /** DeepSync follows every link. A restriction that only hides deleted rows agrees with that, and no other does. */
    private void requireUnrestricted(Property property, MappedEntity other) {
        Annotations found = annotationsOf(property.owner());
        SQLRestriction restriction = found.with(SQLRestriction.class).get(property.path());
        String marker =
                other.marker() == null ? "" : other.marker().column().name().replaceAll("\\W", "");
        boolean aboutMore = restriction != null
                && Pattern.compile("[a-z_]\\w*")
                        .matcher(restriction.value().toLowerCase(Locale.ROOT).replaceAll("'[^']*'", ""))
                        .results()
                        .anyMatch(word -> !SQL_WORDS.contains(word.group())
                                && !word.group().equalsIgnoreCase(marker));
        if (aboutMore
                || found.withName(
                                "org.hibernate.annotations.SQLJoinTableRestriction",
                                "org.hibernate.annotations.Where",
                                "org.hibernate.annotations.WhereJoinTable")
                        .containsKey(property.path())) {
            mistakes.error(
                    property,
                    "the association has a restriction that is not just about the soft-delete marker, and DeepSync follows all links",
                    "Annotate an unrestricted association; for a roll-up, use its where");
        }
    }
}
