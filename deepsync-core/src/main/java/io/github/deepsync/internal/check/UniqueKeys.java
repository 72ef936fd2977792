package io.github.deepsync.internal.check;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.dialect.RealIndex;
import io.github.deepsync.internal.sql.dialect.RealSchema;
import io.github.deepsync.internal.sql.dialect.RealTable;
import io.github.deepsync.internal.sql.dialect.SqlName;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the unique keys that count soft-deleted rows, and replaces each by one that counts live rows only. */
record UniqueKeys(Tables tables, Literals literals) {

    private static final Pattern DECORATION = Pattern.compile("[\\s()\"`]");

    List<Finding> find(List<MappedEntity> entities) {
        List<Finding> findings = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (MappedEntity entity : Lists.filter(entities, each -> each.marker() != null)) {
            for (Table mapped : Lists.filter(entity.storage().tables(), table -> seen.add(table.name()))) {
                tables.find(mapped.name()).ifPresent(table -> table.indexes().stream()
                        .filter(key -> key.isUnique()
                                && key.kind() != RealIndex.Kind.IDENTITY
                                && !leavesOutDeleted(table, key, entity.requireMarker()))
                        .filter(key -> !tables.ignores(table, key.name()) && !tables.ignoresAll(table, key.columns()))
                        .filter(key -> !identifiesRows(table, key, mapped))
                        .forEach(key -> findings.add(replace(entity, mapped, table, key))));
            }
        }
        return findings;
    }

    /** Other rows refer to a deleted row by such a key, so it has to stay taken. */
    private boolean identifiesRows(RealTable table, RealIndex key, Table mapped) {
        return key.columns().containsAll(tables.storedNames(mapped.keyColumns()))
                || Lists.any(tables.foreignKeysOf(table), foreignKey -> foreignKey.refersTo(table, key.columns()));
    }

    /** A condition or an expression on the marker is taken to be right. The marker itself must tell deleted rows apart, and no live ones. */
    private boolean leavesOutDeleted(RealTable table, RealIndex key, Marker marker) {
        List<RealIndex.Part> others = partsBesideMarker(table, key, marker);
        boolean inExpression = Stream.concat(
                        Stream.of(key.predicate()), others.stream().map(part -> expressionOf(table, part)))
                .anyMatch(sql -> !sql.isEmpty() && mentions(sql, nameOf(marker)));
        return inExpression
                || others.isEmpty()
                || (key.columns().contains(nameOf(marker))
                        && !marker.isBoolean()
                        && !missesLiveRows(table, key, marker));
    }

    /** An expression that only tests the marker for null is a boolean marker by another name. */
    private List<RealIndex.Part> partsBesideMarker(RealTable table, RealIndex key, Marker marker) {
        String column = nameOf(marker);
        return Lists.filter(key.parts(), part -> {
            String bare = DECORATION.matcher(expressionOf(table, part)).replaceAll("");
            return !part.column().equals(column)
                    && !bare.equalsIgnoreCase(column + "isnull")
                    && !bare.equalsIgnoreCase(column + "isnotnull");
        });
    }

    private static String expressionOf(RealTable table, RealIndex.Part part) {
        return part.column().isEmpty() ? part.sql() : table.columns().getOrDefault(part.column(), "");
    }

    private static boolean mentions(String sql, String column) {
        return Pattern.compile("(?i)(?<![\\w$'])" + Pattern.quote(column) + "(?![\\w$'])")
                .matcher(sql)
                .find();
    }

    /** Whether the key has the marker, and that may be null in a live row. */
    private boolean missesLiveRows(RealTable table, RealIndex key, Marker marker) {
        Attribute attribute = marker.attribute();
        return key.columns().contains(nameOf(marker))
                && table.nullable().contains(nameOf(marker))
                && !key.comparesNulls()
                && (marker.column().storesAsNull(marker.liveValue())
                        || (attribute != null
                                && !attribute.isPrimitive()
                                && marker.column().storesAsNull(null)));
    }

    private Finding replace(MappedEntity entity, Table mapped, RealTable table, RealIndex key) {
        Marker marker = entity.requireMarker();
        RealIndex withoutMarker = key.withParts(partsBesideMarker(table, key, marker));
        String problem = "The unique key " + key.name() + " on " + table.name() + " "
                + key.parts().stream()
                        .map(part -> part.column().isEmpty() ? part.sql() : part.column())
                        .collect(Collectors.joining(", ", "(", ") "))
                + (withoutMarker.equals(key)
                        ? "stays taken by a deleted " + entity.type() + ". "
                        : missesLiveRows(table, key, marker)
                                ? "lets live rows repeat, since their marker is null. Remove any that do first. "
                                : "refuses a second deleted " + entity.type() + " with the same values. ");
        String ignoring = "If that is intended, add "
                + SqlName.parse(table.name()).table() + "." + key.name() + " to deepsync.schema-check.ignore.";
        if (!marker.column().table().equals(mapped.name())) {
            return Finding.of(
                    SchemaFinding.Kind.UNIQUE_KEY,
                    table,
                    problem + "No index here can see the marker, so move the key's columns to "
                            + marker.column().table() + ". " + ignoring,
                    List.of());
        }
        RealSchema.Replacement replacement = tables.database
                .limitToLive(table, withoutMarker, literals.isLive(marker))
                .orElse(null);
        if (replacement == null) {
            return Finding.of(
                    SchemaFinding.Kind.UNIQUE_KEY,
                    table,
                    problem + "Make the marker a long, and add it to the key. " + ignoring,
                    List.of());
        }
        tables.replace(mapped.name(), replacement.index());
        boolean visible = !entity.hidden() && !entity.type().hasTrash();
        return Finding.of(
                SchemaFinding.Kind.UNIQUE_KEY,
                table,
                problem + ignoring + " Otherwise, these statements have it count live rows only"
                        + (visible ? ". Your queries must then leave deleted ones out." : "."),
                replacement.sql());
    }

    private String nameOf(Marker marker) {
        return tables.database.storedName(marker.column().name());
    }
}
