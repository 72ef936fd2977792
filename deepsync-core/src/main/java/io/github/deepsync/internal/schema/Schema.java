package io.github.deepsync.internal.schema;

import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import java.util.Collection;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Finds the physical side of anything in the graph. */
public final class Schema {

    private final Map<EntityType, MappedEntity> entities;
    private final IdentityHashMap<EntityPersister, MappedEntity> byPersister = new IdentityHashMap<>();
    private final Set<Class<?>> withTrash;
    private final Map<Relationship, MappedLink> links;
    private final Map<EntityType, List<Association>> associationsFrom;
    private final Map<EntityType, List<Association>> associationsInto;
    private final Map<Property, Map<EntityType, Aggregated>> aggregated;
    private final Map<Property, Formula> formulas;

    /**
     * Indexes what the mapping found.
     *
     * @param aggregated for each roll-up, its SQL for each aggregated type
     * @param formulas the SQL of each computed value
     */
    public Schema(
            Collection<MappedEntity> entities,
            Map<Relationship, MappedLink> links,
            List<Association> associations,
            Map<Property, Map<EntityType, Aggregated>> aggregated,
            Map<Property, Formula> formulas) {

        this.entities = entities.stream().collect(Collectors.toUnmodifiableMap(MappedEntity::type, entity -> entity));
        entities.forEach(entity -> byPersister.put(entity.persister(), entity));
        this.withTrash = entities.stream()
                .filter(entity -> entity.type().hasTrash())
                .flatMap(entity -> Stream.<EntityMappingType>iterate(
                        entity.persister(), Objects::nonNull, EntityMappingType::getSuperMappingType))
                .map(level -> level.getEntityPersister().getMappedClass())
                .collect(Collectors.toUnmodifiableSet());
        this.links = Map.copyOf(links);
        this.associationsFrom = associations.stream()
                .collect(Collectors.groupingBy(each -> each.route().from()));
        this.associationsInto = associations.stream()
                .collect(Collectors.groupingBy(each -> each.route().to()));
        this.aggregated = Map.copyOf(aggregated);
        this.formulas = Map.copyOf(formulas);
    }

    public Collection<MappedEntity> entities() {
        return entities.values();
    }

    /** A type unless it is abstract, and its subclasses, always in the same order. */
    public List<MappedEntity> entitiesOf(Class<?> type) {
        return entities.values().stream()
                .filter(entity -> type.isAssignableFrom(entity.type().javaType()))
                .sorted(Comparator.comparing(entity -> entity.persister().getEntityName()))
                .toList();
    }

    public MappedEntity of(EntityType type) {
        return Objects.requireNonNull(entities.get(type), type.name());
    }

    /** Whether an entity class, which may be abstract, has {@code @Deleted}. */
    public boolean hasTrash(Class<?> type) {
        return withTrash.contains(type);
    }

    /** Null for an entity whose mapping DeepSync cannot follow, and does not need to. */
    public @Nullable MappedEntity find(EntityPersister persister) {
        return byPersister.get(persister);
    }

    public Attribute of(Property property) {
        return of(property.owner()).attribute(property);
    }

    public Column columnOf(Property property) {
        return of(property).requireColumn();
    }

    public Stream<Association> associations() {
        return associationsFrom.values().stream().flatMap(List::stream);
    }

    public MappedLink of(Relationship relationship) {
        return Objects.requireNonNull(links.get(relationship));
    }

    /** For a route from rows that are referred to by a natural key: that key, in each subclass that the association leads to. */
    public Map<MappedEntity, Table> naturalKeysAtStartOf(Route route) {
        Map<MappedEntity, Table> keys =
                new TreeMap<>(Comparator.comparing(entity -> entity.persister().getEntityName()));
        links.forEach((relationship, link) -> {
            Route other = new Route(relationship, route.fromLeft());
            MappedLink.Reference reference =
                    other.isAlong(route) && other.to().equals(route.to()) ? link.toStartOf(other) : null;
            if (reference != null && reference.naturalKey() != null) {
                keys.put(of(other.from()), reference.naturalKey());
            }
        });
        return keys;
    }

    public List<Association> associationsFrom(EntityType type) {
        return associationsFrom.getOrDefault(type, List.of());
    }

    public List<Association> associationsInto(EntityType type) {
        return associationsInto.getOrDefault(type, List.of());
    }

    /** The attributes of a type that show its foreign key along a route: the association, and all others on its columns. */
    public List<Attribute> keyAttributes(Route fromHolder) {
        MappedLink link = of(fromHolder.relationship());
        MappedEntity holder = of(fromHolder.from());
        Stream<Attribute> associations = associationsFrom(holder.type()).stream()
                .filter(association -> association.route().equals(fromHolder))
                .map(Association::attribute);
        Stream<Attribute> basics = holder.attributes().values().stream().filter(attribute -> {
            Column column = attribute.column();
            return column != null
                    && column.table().equals(link.table())
                    && link.toRight().columns().contains(column.name());
        });
        return Stream.concat(associations, basics).toList();
    }

    public Aggregated aggregatedBy(RollupChannel rollup, EntityType source) {
        return Objects.requireNonNull(
                aggregated.getOrDefault(rollup.property(), Map.of()).get(source));
    }

    public Formula formulaOf(ComputedChannel computed) {
        return Objects.requireNonNull(formulas.get(computed.property()));
    }
}
