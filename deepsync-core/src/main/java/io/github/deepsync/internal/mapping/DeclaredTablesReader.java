package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.bridge.Envers;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.schema.DeclaredTables;
import io.github.deepsync.internal.schema.MappedEntity;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.MappingException;
import org.hibernate.boot.Metadata;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.Column;
import org.hibernate.mapping.Table;

/** Notes how columns are declared. Only the boot model knows that, and it is let go once the factory has started. */
record DeclaredTablesReader(Metadata metadata, SessionFactoryImplementor factory) {

    DeclaredTables read(EntityModel model, SyncGraph graph) {
        Set<Route> routes = graph.followedRoutes();
        Set<EntityType> ends = routes.stream()
                .flatMap(route -> Stream.of(route.from(), route.to()))
                .collect(Collectors.toSet());
        List<MappedEntity> entities = model.entities().stream()
                .filter(entity -> ends.contains(entity.type())
                        || model.annotationsOf(entity.type()).usesDeepSync())
                .toList();
        List<String> history = entities.stream()
                .flatMap(entity -> Envers.auditEntityOf(entity.persister()).stream())
                .map(metadata::getEntityBinding)
                .filter(Objects::nonNull)
                .flatMap(audit -> audit.getTableClosure().stream())
                .filter(Table::isPhysicalTable)
                .map(this::nameOf)
                .distinct()
                .toList();
        Set<String> wanted = new HashSet<>(history);
        entities.forEach(entity -> entity.storage().tables().forEach(table -> wanted.add(table.name())));
        routes.forEach(route -> wanted.add(
                Objects.requireNonNull(model.links().get(route.relationship())).table()));

        Map<String, List<DeclaredTables.Definition>> columns = new HashMap<>();
        for (Table table : metadata.collectTableMappings()) {
            if (table.isPhysicalTable() && wanted.contains(nameOf(table))) {
                columns.put(
                        nameOf(table),
                        table.getColumns().stream().flatMap(this::definitionOf).toList());
            }
        }
        return new DeclaredTables(entities, columns, history);
    }

    private Stream<DeclaredTables.Definition> definitionOf(Column column) {
        try {
            return column.getGeneratedAs() != null
                    ? Stream.empty()
                    : Stream.of(new DeclaredTables.Definition(
                            column.getQuotedName(factory.getJdbcServices().getDialect()),
                            column.getSqlType(metadata),
                            !column.isNullable(),
                            column.getDefaultValue(),
                            definitionOfType(column.getSqlType(metadata))));
        } catch (MappingException noSqlType) {
            // A type of the application's own needs none, as long as Hibernate does not create its table.
            return Stream.empty();
        }
    }

    private List<String> definitionOfType(String type) {
        return metadata.getDatabase().getAuxiliaryDatabaseObjects().stream()
                .filter(object -> object.getExportIdentifier().equalsIgnoreCase(type))
                .flatMap(object -> Stream.of(object.sqlCreateStrings(factory.getSqlStringGenerationContext())))
                .toList();
    }

    private String nameOf(Table table) {
        return table.getQualifiedName(factory.getSqlStringGenerationContext());
    }
}
