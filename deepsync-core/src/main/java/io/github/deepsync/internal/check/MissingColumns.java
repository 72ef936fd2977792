package io.github.deepsync.internal.check;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.DeclaredTables;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.sql.dialect.RealTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the columns that DeepSync needs and a table lacks, and spells the statements that add them. */
final class MissingColumns {

    private static final Pattern NOT_NULL = Pattern.compile("(?i)(?<!\\bis)\\s+not\\s+null\\b");
    private static final Pattern DEFAULT = Pattern.compile("(?i)\\bdefault\\b");

    private final SyncGraph graph;
    private final DeclaredTables declared;
    private final Tables tables;
    private final Literals literals;

    /** Subclasses share columns, and columns share types, so each is looked at once. */
    private final Set<List<String>> seen = new HashSet<>();

    private final List<Finding> findings = new ArrayList<>();

    MissingColumns(SyncGraph graph, DeclaredTables declared, Tables tables, Literals literals) {
        this.graph = graph;
        this.declared = declared;
        this.tables = tables;
        this.literals = literals;
    }

    List<Finding> find(Schema schema) {
        declared.entities().forEach(this::requireColumnsOf);
        for (Route route : graph.followedRoutes()) {
            MappedLink link = schema.of(route.relationship());
            String purpose = graph.describe(route);
            Stream.concat(Stream.of(link.toRight()), Stream.ofNullable(link.toLeft()))
                    .flatMap(reference -> reference.columns().stream())
                    .forEach(column -> require(
                            link.table(),
                            column,
                            purpose,
                            () -> new InitialValue(null, "Fill it in, and add its foreign key constraint.", false)));
            Optional.ofNullable(link.marker()).ifPresent(marker -> requireMarker(marker, "the links of " + purpose));
        }
        for (String table : declared.history()) {
            declared.columnsOf(table)
                    .forEach(column -> require(
                            table,
                            column.name(),
                            "Envers",
                            () -> new InitialValue(null, "Earlier revisions have no value.", false)));
        }
        return findings;
    }

    private void requireColumnsOf(MappedEntity entity) {
        Optional.ofNullable(entity.marker())
                .ifPresent(marker -> requireMarker(marker, entity.type().name()));
        entity.attributes().values().stream()
                .sorted(Comparator.comparing(Attribute::path))
                .forEach(attribute -> {
                    Property property = new Property(entity.type(), attribute.path());
                    Column column = attribute.column();
                    if (column != null && isNeeded(entity, property, attribute)) {
                        require(
                                column.table(),
                                column.name(),
                                property.toString(),
                                () -> InitialValue.of(entity, attribute, graph, literals));
                    }
                });
    }

    private boolean isNeeded(MappedEntity entity, Property property, Attribute attribute) {
        return graph.uses(property)
                || attribute.equals(entity.lifecycle().lastModified())
                || attribute.equals(entity.lifecycle().lastModifiedBy())
                || Lists.any(entity.kept(), kept -> kept.attribute().equals(attribute))
                || Lists.any(
                        entity.lifecycle().stamps(), stamp -> stamp.attribute().equals(attribute));
    }

    private void requireMarker(Marker marker, String owner) {
        Column column = marker.column();
        require(
                column.table(),
                column.name(),
                "the marker of " + owner,
                () -> new InitialValue(literals.of(column, marker.liveValue()), "The existing rows stay live.", false));
    }

    private void require(String mappedTable, String column, String purpose, Supplier<InitialValue> initial) {
        RealTable table = tables.find(mappedTable).orElse(null);
        String stored = tables.database.storedName(column);
        if (table == null
                || table.columns().containsKey(stored)
                || tables.ignores(table, stored)
                || !seen.add(List.of(table.id(), stored))) {
            return;
        }
        String lacks = table.name() + " has no column " + column + ", for " + purpose + ". ";
        DeclaredTables.Definition definition = declared.columnsOf(mappedTable).stream()
                .filter(each -> tables.database.storedName(each.name()).equals(stored))
                .findFirst()
                .orElse(null);
        InitialValue existing = initial.get();
        Finding finding;
        if (table.isView()) {
            finding = Finding.of(
                    SchemaFinding.Kind.MISSING_COLUMN,
                    table,
                    lacks + "Add it to the table behind this view, and to the view.",
                    List.of());
        } else if (definition == null) {
            finding = Finding.of(
                    SchemaFinding.Kind.MISSING_COLUMN,
                    table,
                    lacks + "Add it yourself, since the mapping gives it no plain type.",
                    List.of());
        } else {
            finding = Finding.of(
                    SchemaFinding.Kind.MISSING_COLUMN,
                    table,
                    lacks
                            + existing.explanation()
                            + (isRequired(definition) && !hasDefault(definition, existing.value())
                                    ? " Once it is filled in, make it not null."
                                    : ""),
                    Stream.concat(createType(definition), Stream.of(add(table, definition, existing.value())))
                            .toList());
        }
        findings.add(existing.needsRepair() ? finding.thenRepair() : finding);
    }

    private Stream<String> createType(DeclaredTables.Definition column) {
        boolean missing = !column.typeDefinition().isEmpty()
                && seen.add(List.of(column.type()))
                && !tables.database.hasType(column.type());
        return missing ? column.typeDefinition().stream() : Stream.empty();
    }

    /** A default in the mapping comes first. With none at all, the column must take null, since the table may have rows. */
    private String add(RealTable table, DeclaredTables.Definition column, @Nullable String value) {
        boolean defaultInType = DEFAULT.matcher(column.type()).find();
        String initial = defaultInType ? null : column.initial() != null ? column.initial() : value;
        return tables.database.addColumn(
                table,
                column.name(),
                NOT_NULL.matcher(column.type()).replaceAll(""),
                initial,
                isRequired(column) && hasDefault(column, value));
    }

    private static boolean isRequired(DeclaredTables.Definition column) {
        return column.required() || NOT_NULL.matcher(column.type()).find();
    }

    private static boolean hasDefault(DeclaredTables.Definition column, @Nullable String value) {
        return value != null
                || column.initial() != null
                || DEFAULT.matcher(column.type()).find();
    }
}
