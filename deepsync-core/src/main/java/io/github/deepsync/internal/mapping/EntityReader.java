package io.github.deepsync.internal.mapping;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Identifier;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Storage;
import io.github.deepsync.internal.schema.Times;
import io.github.deepsync.internal.sql.Catalog;
import io.github.deepsync.internal.sql.StoredKeys;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.TenantId;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.CompositeIdentifierMapping;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.NonAggregatedIdentifierMapping;
import org.hibernate.metamodel.mapping.SoftDeleteMapping;
import org.hibernate.metamodel.mapping.VirtualModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** Describes one concrete entity: its id, tables and attributes, and how it is deleted. */
final class EntityReader {

    private final Catalog catalog;
    private final StorageReader storages;
    private final LifecycleReader lifecycles;
    private final Mistakes mistakes;

    EntityReader(SessionFactoryImplementor factory, Catalog catalog, StorageReader storages, Mistakes mistakes) {
        this.catalog = catalog;
        this.storages = storages;
        this.lifecycles = new LifecycleReader(factory);
        this.mistakes = mistakes;
    }

    MappedEntity read(PersistentClass entity, EntityPersister persister, Annotations annotations) {
        String name = nameOf(entity);
        Storage storage = storages.read(entity, persister);
        Identifier id = identifier(persister, storage);
        Map<String, Attribute> attributes = attributes(persister, storage);
        Marker marker = marker(name, persister, storage, attributes, annotations);
        Attribute flag = only(name, DeletedByCascade.class, storage, attributes, annotations);
        if (flag != null && flag.requireColumn().javaType() != Boolean.class) {
            mistakes.error(name + "." + flag.path(), "@DeletedByCascade is not on a boolean", "Make it a boolean");
            flag = null;
        } else if (flag != null
                && marker == null
                && annotations.with(SoftDeleteMarker.class).isEmpty()) {
            mistakes.error(
                    name + "." + flag.path(),
                    "@DeletedByCascade is on an entity that is not soft-deletable",
                    "Add a @SoftDeleteMarker or @SoftDelete, or remove the property");
        }
        Column tenant = annotations.with(TenantId.class).keySet().stream()
                .map(attributes::get)
                .filter(Objects::nonNull)
                .map(Attribute::column)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        boolean softDelete = persister.getSoftDeleteMapping() != null;
        EntityType type =
                new EntityType(name, persister.getMappedClass(), style(entity, marker, softDelete), flag != null);
        return new MappedEntity(
                type,
                persister,
                id,
                storage,
                attributes,
                marker,
                flag,
                KeptColumns.read(attributes, flag, annotations),
                tenant,
                softDelete || (marker != null && entity.getWhere() != null),
                entity.useDynamicUpdate(),
                lifecycles.read(persister, attributes, annotations));
    }

    static String nameOf(PersistentClass entity) {
        return entity.getClassName() == null
                ? entity.getEntityName()
                : entity.getMappedClass().getSimpleName();
    }

    private static DeleteStyle style(PersistentClass entity, @Nullable Marker marker, boolean softDelete) {
        boolean custom = Stream.iterate(entity, Objects::nonNull, PersistentClass::getSuperclass)
                .anyMatch(level -> level.getCustomSQLDelete() != null);
        if (marker == null) {
            return custom ? DeleteStyle.OPAQUE : DeleteStyle.PHYSICAL;
        }
        return custom || softDelete ? DeleteStyle.SOFT_REMOVE : DeleteStyle.MARKER;
    }

    private Identifier identifier(EntityPersister persister, Storage storage) {
        List<Column> columns = new ArrayList<>();
        persister
                .getIdentifierMapping()
                .forEachSelectable((index, column) -> columns.add(Column.plain(
                        storage.root().name(), storage.root().keyColumns().get(index), column.getJdbcMapping())));
        if (columns.stream().anyMatch(column -> column.javaType().isArray())) {
            throw new Unsupported("its id is an array", "Use a UUID, a number or a string");
        }
        return new Identifier(
                persister.getIdentifierType(),
                columns,
                columns.stream().anyMatch(column -> column.javaType() == String.class)
                        ? new StoredKeys(catalog, persister, columns)
                        : Identifier.Spelling.AS_GIVEN);
    }

    private Map<String, Attribute> attributes(EntityPersister persister, Storage storage) {
        Map<String, Attribute> attributes = new LinkedHashMap<>();
        persister.forEachAttributeMapping(mapping -> {
            int index = mapping.getStateArrayPosition();
            collect(mapping, "", index, persister.getPropertyTypes()[index], storage, attributes);
        });
        if (persister.getIdentifierMapping() instanceof NonAggregatedIdentifierMapping idClass) {
            idClass.getVirtualIdEmbeddable()
                    .forEachAttributeMapping(
                            mapping -> collect(mapping, "", -1, persister.getIdentifierType(), storage, attributes));
        } else if (persister.getIdentifierMapping() instanceof CompositeIdentifierMapping embedded) {
            String prefix = persister.getIdentifierPropertyName() + ".";
            embedded.getMappedIdEmbeddableTypeDescriptor()
                    .forEachAttributeMapping(mapping ->
                            collect(mapping, prefix, -1, persister.getIdentifierType(), storage, attributes));
        } else if (persister.getIdentifierMapping() instanceof AttributeMapping id) {
            collect(id, "", -1, persister.getIdentifierType(), storage, attributes);
        }
        return attributes;
    }

    private void collect(
            AttributeMapping mapping,
            String prefix,
            int index,
            Type type,
            Storage storage,
            Map<String, Attribute> into) {
        String path = prefix + mapping.getAttributeName();
        if (mapping instanceof EmbeddableValuedModelPart embedded) {
            // An embeddable in one JSON or struct column has no columns of its own to write.
            if (embedded.getEmbeddableTypeDescriptor().getAggregateMapping() == null
                    && !(mapping instanceof VirtualModelPart)) {
                embedded.getEmbeddableTypeDescriptor()
                        .forEachAttributeMapping(inner -> collect(inner, path + ".", index, type, storage, into));
            }
        } else {
            Column column = mapping instanceof BasicValuedModelPart basic
                    ? Column.of(storage.tableOf(basic.getContainingTableExpression()), basic)
                    : null;
            if (column != null && column.isPlain() && column.javaType() == Float.class) {
                column = column.readAs(catalog.dialect().readFloat(column.readTemplate()));
            }
            into.put(path, new Attribute(path, mapping, index, type, column));
        }
    }

    private @Nullable Marker marker(
            String name,
            EntityPersister persister,
            Storage storage,
            Map<String, Attribute> attributes,
            Annotations annotations) {
        Attribute attribute = only(name, SoftDeleteMarker.class, storage, attributes, annotations);
        SoftDeleteMapping softDelete = persister.getSoftDeleteMapping();
        if (softDelete != null) {
            if (attribute != null) {
                mistakes.error(
                        name + "." + attribute.path(),
                        "the entity has both @SoftDeleteMarker and @SoftDelete",
                        "Keep one of them");
            }
            return softDeleteMarker(storage.root().name(), softDelete);
        }
        if (attribute == null) {
            return null;
        }
        ColumnChecks.requireWritable(name, attribute, storage, mistakes);
        Class<?> type = attribute.requireColumn().javaType();
        if (type != Boolean.class && !Times.supports(type)) {
            mistakes.error(
                    name + "." + attribute.path(),
                    "@SoftDeleteMarker is on a " + type.getSimpleName(),
                    "Use a boolean, or a nullable Instant, LocalDateTime, OffsetDateTime or Date");
        } else if (type != Boolean.class
                && attribute.requireColumn().storesAsNull(null)
                && storages.isRequired(
                        attribute.requireColumn().table(),
                        attribute.requireColumn().name())) {
            mistakes.error(
                    name + "." + attribute.path(),
                    "this @SoftDeleteMarker cannot be null, so no row could be live",
                    "Make its column nullable");
        }
        return new Marker(attribute.requireColumn(), attribute);
    }

    static Marker softDeleteMarker(String table, SoftDeleteMapping mapping) {
        return new Marker(Column.plain(table, mapping.getColumnName(), mapping.getJdbcMapping()), null);
    }

    /** The one basic attribute that has an annotation. That it is not on a basic attribute is reported elsewhere. */
    private @Nullable Attribute only(
            String name,
            Class<? extends Annotation> type,
            Storage storage,
            Map<String, Attribute> attributes,
            Annotations annotations) {
        Set<String> paths = annotations.with(type).keySet();
        if (paths.size() > 1) {
            mistakes.error(
                    name + "." + String.join(" and " + name + ".", paths),
                    "an entity can have only one @" + type.getSimpleName(),
                    "Remove the others");
        }
        Attribute attribute = paths.stream()
                .findFirst()
                .map(attributes::get)
                .filter(found -> found.column() != null)
                .orElse(null);
        if (attribute != null) {
            ColumnChecks.requireReadable(name, attribute, storage, mistakes);
        }
        return attribute;
    }
}
