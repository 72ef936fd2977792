package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.mapping.boot.Unsupported;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Storage;
import io.github.deepsync.internal.schema.Table;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.Component;
import org.hibernate.mapping.JoinedSubclass;
import org.hibernate.mapping.KeyValue;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.SimpleValue;
import org.hibernate.mapping.Value;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.SingleTableEntityPersister;
import org.jspecify.annotations.Nullable;

/** Finds the tables of an entity. The boot model is asked, since it names them alike on every Hibernate version. */
final class StorageReader {

    private final SessionFactoryImplementor factory;
    private final Set<String> requiredColumns = new HashSet<>();

    /** The foreign keys under {@code @OnDelete(action = CASCADE)}, each as its columns. */
    private final Set<Set<String>> cascadingKeys = new HashSet<>();

    StorageReader(SessionFactoryImplementor factory) {
        this.factory = factory;
    }

    Storage read(PersistentClass entity, EntityPersister persister) {
        Deque<Table> tables = new ArrayDeque<>();
        PersistentClass level = entity;
        for (; level instanceof JoinedSubclass; level = level.getSuperclass()) {
            tables.push(table(level.getTable(), level.getKey()));
        }
        tables.push(table(level.getTable(), level.getKey()));

        entity.getPropertyClosure().forEach(property -> noteCascadingKeys(property.getValue()));
        noteCascadingKeys(entity.getIdentifier());
        List<Table> dependents = new ArrayList<>();
        entity.getJoinClosure().forEach(join -> dependents.add(table(join.getTable(), join.getKey())));
        addElementCollections(entity.getPropertyClosure(), dependents);
        List<Table> subclassTables = entity.getDirectSubclasses().stream()
                .filter(JoinedSubclass.class::isInstance)
                .map(subclass -> table(subclass.getTable(), subclass.getKey()))
                .toList();
        return new Storage(List.copyOf(tables), subclassTables, discriminator(entity, persister), dependents);
    }

    /** Whether a column of a table that has been read is declared {@code not null}. */
    boolean isRequired(String table, String column) {
        return requiredColumns.contains(table + "." + column);
    }

    boolean deletesInCascade(String table, List<String> columns) {
        return cascadingKeys.contains(
                columns.stream().map(column -> table + "." + column).collect(Collectors.toSet()));
    }

    private void noteCascadingKeys(Value value) {
        Value key = value instanceof org.hibernate.mapping.Collection collection ? collection.getKey() : value;
        if (value instanceof Component component) {
            component.getProperties().forEach(property -> noteCascadingKeys(property.getValue()));
        } else if (key instanceof SimpleValue simple
                && simple.getOnDeleteAction() == OnDeleteAction.CASCADE
                && !key.hasFormula()) {
            String table = key.getTable().getQualifiedName(factory.getSqlStringGenerationContext());
            List<org.hibernate.mapping.Column> columns =
                    key.getColumns().isEmpty() ? key.getTable().getPrimaryKey().getColumns() : key.getColumns();
            cascadingKeys.add(columns.stream()
                    .map(column -> table + "."
                            + column.getQuotedName(factory.getJdbcServices().getDialect()))
                    .collect(Collectors.toSet()));
        }
    }

    private void addElementCollections(List<org.hibernate.mapping.Property> properties, List<Table> dependents) {
        for (org.hibernate.mapping.Property property : properties) {
            if (property.getValue() instanceof Component component) {
                addElementCollections(component.getProperties(), dependents);
            } else if (property.getValue() instanceof org.hibernate.mapping.Collection collection
                    && !collection.getElement().getType().isEntityType()
                    && collection.getReferencedPropertyName() == null) {
                dependents.add(table(collection.getCollectionTable(), collection.getKey()));
            }
        }
    }

    private Table table(org.hibernate.mapping.Table table, KeyValue key) {
        if (table.isSubselect()) {
            throw new Unsupported(
                    "it is mapped to a @Subselect", "Map it to a table, or keep it out of DeepSync's edges");
        }
        Dialect dialect = factory.getJdbcServices().getDialect();
        String name = table.getQualifiedName(factory.getSqlStringGenerationContext());
        table.getColumns().stream()
                .filter(column -> !column.isNullable())
                .forEach(column -> requiredColumns.add(name + "." + column.getQuotedName(dialect)));
        return new Table(
                name,
                key.getColumns().stream()
                        .map(column -> column.getQuotedName(dialect))
                        .toList());
    }

    private static @Nullable String discriminator(PersistentClass entity, EntityPersister persister) {
        boolean shared = entity.isInherited() || entity.hasSubclasses() || entity.isForceDiscriminator();
        if (!shared
                || !(persister instanceof SingleTableEntityPersister)
                || persister.getDiscriminatorMapping() == null) {
            return null;
        }
        if (entity.isDiscriminatorValueNotNull()) {
            throw new Unsupported("its @DiscriminatorValue is \"not null\"", "Give it a value of its own");
        }
        SelectableMapping column = persister.getDiscriminatorMapping();
        String expression = column.getSelectionExpression();
        return "(" + (column.isFormula() ? Column.template(expression) : Column.ALIAS + "." + expression) + ")"
                + (entity.isDiscriminatorValueNull() ? " is null" : " = " + persister.getDiscriminatorSQLValue());
    }
}
