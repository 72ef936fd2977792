package io.github.deepsync.internal.check;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.dialect.RealIndex;
import io.github.deepsync.internal.sql.dialect.RealSchema;
import io.github.deepsync.internal.sql.dialect.RealTable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the unique keys that count soft-deleted rows, and replaces each by one that counts live rows only. */
record UniqueKeys(Tables tables, Literals literals) {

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

    /** A condition or an expression on the marker is taken to be right. The bare marker must tell deleted rows apart, and no live ones. */
    private boolean leavesOutDeleted(RealTable table, RealIndex key, Marker marker) {
        String column = nameOf(marker);

        boolean inExpression = Stream.concat(
                        Stream.of(key.predicate()),
                        key.parts().stream()
                                .map(part -> part.column().isEmpty()
                                        ? part.sql()
                                        : table.columns().getOrDefault(part.column(), "")))
                .anyMatch(sql -> !sql.isEmpty() && mentions(sql, column));
        return inExpression
                || (key.columns().contains(column)
                        && (key.parts().size() == 1 || (!marker.isBoolean() && !missesLiveRows(key, marker))));
    }

    private static boolean mentions(String sql, String column) {
        return Pattern.compile("(?i)(?<![\\w$'])" + Pattern.quote(column) + "(?![\\w$'])")
                .matcher(sql)
                .find();
    }

    private static boolean missesLiveRows(RealIndex key, Marker marker) {
        return marker.column().storesAsNull(marker.liveValue()) && !key.comparesNulls();
    }

    private Finding replace(MappedEntity entity, Table mapped, RealTable table, RealIndex key) {
        Marker marker = entity.requireMarker();
        RealIndex withoutMarker =
                key.withParts(Lists.filter(key.parts(), part -> !part.column().equals(nameOf(marker))));
        String problem = "The unique key " + key.name() + " on " + table.name() + " "
                + key.parts().stream()
                        .map(part -> part.column().isEmpty() ? part.sql() : part.column())
                        .collect(Collectors.joining(", ", "(", ") "))
                + (withoutMarker.equals(key)
                        ? "stays taken by a deleted " + entity.type() + ". "
                        : missesLiveRows(key, marker)
                                ? "lets live rows repeat, since their marker is null. Remove any that do first. "
                                : "refuses a second deleted " + entity.type() + " with the same values. ");
        String ignoring = "If that is intended, add " + key.name() + " to deepsync.schema-check.ignore.";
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
                problem + ignoring + " Otherwise, have it count live rows only"
                        + (visible ? ", and leave deleted ones out of your queries." : "."),
                replacement.sql());
    }

    private String nameOf(Marker marker) {
        return tables.database.storedName(marker.column().name());
    }
}
