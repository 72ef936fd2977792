package io.github.deepsync.internal.check;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.bridge.Fields;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.DeclaredTables;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Numbers;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Times;
import io.github.deepsync.internal.sql.dialect.RealTable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.PropertyAccessException;
import org.jspecify.annotations.Nullable;

/** Finds the columns that DeepSync needs and a table lacks, and what the rows that are there should get in each. */
final class MissingColumns {

    private static final Pattern NOT_NULL = Pattern.compile("(?i)\\s+not\\s+null\\b");
    private static final Pattern DEFAULT = Pattern.compile("(?i)\\bdefault\\b");

    /**
     * What becomes of the rows that are there.
     *
     * @param value as SQL
     */
    private record Initial(@Nullable String value, String explanation, boolean needsRepair) {}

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
                            () -> new Initial(null, "Fill it in, and add its foreign key constraint.", false)));
            Optional.ofNullable(link.marker()).ifPresent(marker -> requireMarker(marker, "the links of " + purpose));
        }
        for (String table : declared.history()) {
            declared.columnsOf(table)
                    .forEach(column -> require(
                            table,
                            column.name(),
                            "Envers",
                            () -> new Initial(null, "Earlier revisions have no value.", false)));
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
                                () -> initialOf(entity, property, attribute));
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
                () -> new Initial(literals.of(column, marker.liveValue()), "The existing rows stay live.", false));
    }

    private Initial initialOf(MappedEntity entity, Property property, Attribute attribute) {
        Column column = attribute.requireColumn();
        if (attribute.equals(entity.flag())) {
            return new Initial(
                    literals.of(column, false), "Rows that are deleted already count as deleted directly.", false);
        } else if (attribute.equals(entity.deletedBy())) {
            return new Initial(literals.of(column, null), "The existing rows have none.", false);
        } else if (attribute.equals(entity.version())) {
            Object first = Numbers.supports(column.javaType())
                    ? Numbers.fromDecimal(BigDecimal.ZERO, column.javaType())
                    : Times.supports(column.javaType()) ? Times.fromInstant(Instant.now(), column.javaType()) : null;
            return new Initial(literals.of(column, first), "The existing rows get a first version.", false);
        }
        Optional<PropertyChannel> keeper = graph.keeperOf(property);
        if (keeper.isPresent()) {
            Object value = keeper.get() instanceof RollupChannel
                    ? overNoRows(entity, attribute)
                    : inNewEntity(entity, attribute);
            return new Initial(
                    literals.of(column, value), "DeepSync.repair() then gives the existing rows their values.", true);
        }
        boolean synced = graph.channelsOf(entity.type(), ValueChannel.class)
                .anyMatch(channel -> channel.property().equals(property));
        // A roll-up or a computed value that exists already may read the new column.
        boolean feedsKeptValue = Stream.concat(
                        graph.readersOf(property).stream().map(ChannelInput::channel),
                        graph.addersOf(property).stream())
                .anyMatch(channel -> channel instanceof PropertyChannel reader && reader.isKept());
        return new Initial(
                literals.of(column, inNewEntity(entity, attribute)),
                "The existing rows get the value that a new " + entity.type() + " has."
                        + (synced ? " DeepSync.syncAll would give them that of their sources." : ""),
                feedsKeptValue);
    }

    private static @Nullable Object overNoRows(MappedEntity entity, Attribute rollup) {
        return Lists.filter(entity.kept(), kept -> kept.attribute().equals(rollup))
                .get(0)
                .initial();
    }

    private static @Nullable Object inNewEntity(MappedEntity entity, Attribute attribute) {
        try {
            return Fields.initialOf(entity.type().javaType())
                    .filter(instance -> !attribute.isInId())
                    .map(instance -> attribute.within(entity.persister().getValue(instance, attribute.stateIndex())))
                    .orElse(null);
        } catch (PropertyAccessException unset) {
            // A getter may count on what only a loaded entity has.
            return null;
        }
    }

    private void require(String mappedTable, String column, String purpose, Supplier<Initial> initial) {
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
        Initial existing = initial.get();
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
                    lacks + existing.explanation(),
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
        Matcher notNull = NOT_NULL.matcher(column.type());
        boolean required = (column.required() || notNull.find()) && (defaultInType || initial != null);
        return tables.database.addColumn(table, column.name(), notNull.replaceAll(""), initial, required);
    }
}
