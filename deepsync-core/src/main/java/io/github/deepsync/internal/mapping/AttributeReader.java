package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.mapping.boot.EmbeddedGenerators;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Storage;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.LinkedHashMap;
import java.util.Map;
import org.hibernate.generator.Generator;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.CompositeIdentifierMapping;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.NonAggregatedIdentifierMapping;
import org.hibernate.metamodel.mapping.VirtualModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.Type;

/** Lists the attributes of one entity by path, with its embeddables and its id taken apart. */
final class AttributeReader {

    private static final int IN_ID = -1;

    private final PersistentClass entity;
    private final Storage storage;
    private final SqlDialect dialect;
    private final EmbeddedGenerators generators;
    private final Map<String, Attribute> attributes = new LinkedHashMap<>();

    AttributeReader(PersistentClass entity, Storage storage, SqlDialect dialect, EmbeddedGenerators generators) {
        this.entity = entity;
        this.storage = storage;
        this.dialect = dialect;
        this.generators = generators;
    }

    Map<String, Attribute> read(EntityPersister persister) {
        persister.forEachAttributeMapping(mapping -> {
            int index = mapping.getStateArrayPosition();
            collect(mapping, "", index, persister.getPropertyTypes()[index]);
        });
        Type idType = persister.getIdentifierType();
        if (persister.getIdentifierMapping() instanceof NonAggregatedIdentifierMapping idClass) {
            idClass.getEmbeddableTypeDescriptor()
                    .forEachAttributeMapping(mapping -> collect(mapping, "", IN_ID, idType));
        } else if (persister.getIdentifierMapping() instanceof CompositeIdentifierMapping embedded) {
            String prefix = persister.getIdentifierPropertyName() + ".";
            embedded.getMappedIdEmbeddableTypeDescriptor()
                    .forEachAttributeMapping(mapping -> collect(mapping, prefix, IN_ID, idType));
        } else if (persister.getIdentifierMapping() instanceof AttributeMapping id) {
            collect(id, "", IN_ID, idType);
        }
        return attributes;
    }

    private void collect(AttributeMapping mapping, String prefix, int index, Type type) {
        String path = prefix + mapping.getAttributeName();
        if (mapping instanceof EmbeddableValuedModelPart embedded) {
            // An embeddable in one JSON or struct column has no columns of its own to write.
            if (embedded.getEmbeddableTypeDescriptor().getAggregateMapping() == null
                    && !(mapping instanceof VirtualModelPart)) {
                embedded.getEmbeddableTypeDescriptor()
                        .forEachAttributeMapping(inner -> collect(inner, path + ".", index, type));
            }
            return;
        }
        Column column = mapping instanceof BasicValuedModelPart basic
                ? Column.of(storage.tableOf(basic.getContainingTableExpression()), basic)
                : null;
        if (column != null && column.isPlain() && column.javaType() == Float.class) {
            column = column.readAs(dialect.readFloat(column.readTemplate()));
        }
        Generator generator = column == null || index == IN_ID ? null : generators.of(entity, path, mapping);
        attributes.put(path, new Attribute(path, mapping, index, type, column, generator));
    }
}
