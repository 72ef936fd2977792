package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.mapping.boot.Annotations;
import io.github.deepsync.internal.mapping.boot.EmbeddedGenerators;
import io.github.deepsync.internal.mapping.boot.KeptColumns;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.mapping.boot.Unsupported;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Identifier;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Storage;
import io.github.deepsync.internal.sql.Catalog;
import io.github.deepsync.internal.sql.StoredKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.annotations.TenantId;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.persister.entity.EntityPersister;

/** Describes one concrete entity: its id, tables and attributes, and how it is deleted. */
final class EntityReader {

    private final Catalog catalog;
    private final StorageReader storages;
    private final LifecycleReader lifecycles;
    private final EmbeddedGenerators generators;
    private final Mistakes mistakes;

    EntityReader(
            SessionFactoryImplementor factory,
            Catalog catalog,
            StorageReader storages,
            EmbeddedGenerators generators,
            Mistakes mistakes) {
        this.generators = generators;
        this.catalog = catalog;
        this.storages = storages;
        this.lifecycles = new LifecycleReader(factory);
        this.mistakes = mistakes;
    }

    MappedEntity read(PersistentClass entity, EntityPersister persister, Annotations annotations) {
        String name = nameOf(entity);
        Storage storage = storages.read(entity, persister);
        Identifier id = identifier(persister, storage);
        Map<String, Attribute> attributes =
                new AttributeReader(entity, storage, catalog.declaredDialect(), generators).read(persister);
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
}
