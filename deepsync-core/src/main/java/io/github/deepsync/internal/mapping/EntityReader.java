package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Identifier;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Storage;
import io.github.deepsync.internal.sql.Catalog;
import io.github.deepsync.internal.sql.StoredKeys;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.annotations.TenantId;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.CompositeIdentifierMapping;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.NonAggregatedIdentifierMapping;
import org.hibernate.metamodel.mapping.VirtualModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.Type;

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
        DeletionReader deletion = new DeletionReader(entity, storage, attributes, annotations, mistakes);
        Marker marker = deletion.marker(persister, storages);
        Attribute flag = deletion.flag(marker);
        Attribute deletedBy = deletion.deletedBy(marker);
        Column tenant = annotations.with(TenantId.class).keySet().stream()
                .map(attributes::get)
                .filter(Objects::nonNull)
                .map(Attribute::column)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        boolean softDelete = persister.getSoftDeleteMapping() != null;
        EntityType type = new EntityType(name, persister.getMappedClass(), deletion.style(marker), flag != null);
        return new MappedEntity(
                type,
                persister,
                id,
                storage,
                attributes,
                marker,
                flag,
                deletedBy,
                KeptColumns.read(attributes, flag, deletedBy, annotations),
                tenant,
                softDelete || (marker != null && !type.hasTrash() && entity.getWhere() != null),
                entity.useDynamicUpdate(),
                lifecycles.read(persister, attributes, annotations));
    }

    static String nameOf(PersistentClass entity) {
        return entity.getClassName() == null
                ? entity.getEntityName()
                : entity.getMappedClass().getSimpleName();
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
}
