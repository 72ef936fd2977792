package io.github.deepsync.internal.check;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.RouteName;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.dialect.RealIndex;
import io.github.deepsync.internal.sql.dialect.RealTable;
import io.github.deepsync.internal.sql.dialect.SqlName;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the columns by which a cascade looks rows up, and that no index starts with. */
final class MissingIndexes {

    /** PostgreSQL takes 63 characters, and the ending needs some. */
    private static final int LONGEST_STEM = 54;

    private final SyncGraph graph;
    private final Schema schema;
    private final Tables tables;
    private final Set<String> takenNames;
    private final Set<List<Object>> seen = new HashSet<>();
    private final List<Finding> findings = new ArrayList<>();

    MissingIndexes(SyncGraph graph, Schema schema, Tables tables) {
        this.graph = graph;
        this.schema = schema;
        this.tables = tables;
        this.takenNames = tables.indexNames()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .collect(Collectors.toCollection(HashSet::new));
    }

    List<Finding> find() {
        for (Route route : graph.followedRoutes()) {
            MappedLink link = schema.of(route.relationship());
            MappedLink.Reference toStart = link.toStartOf(route);
            if (toStart != null) {
                require(route, link.table(), toStart.columns());
            }
            MappedLink.Reference toEnd = link.toStartOf(route.reverse());
            Table code = toEnd == null ? null : toEnd.naturalKey();
            if (code != null) {
                require(route, code.name(), code.keyColumns());
            }
        }
        return findings;
    }

    private void require(Route route, String mappedTable, List<String> columns) {
        RealTable table = tables.find(mappedTable).orElse(null);
        List<String> stored = tables.storedNames(columns);
        if (table == null || table.isView() || !seen.add(List.of(table.id(), Set.copyOf(stored)))) {
            return;
        }
        Column tenant = schema.of(route.to()).tenant();
        String tenantName =
                tenant != null && tenant.table().equals(mappedTable) ? tables.database.storedName(tenant.name()) : null;
        if (Lists.any(table.indexes(), index -> serves(index, stored, tenantName)) || isIgnored(table, stored)) {
            return;
        }
        String list = "(" + String.join(", ", columns) + ")";
        findings.add(Finding.of(
                SchemaFinding.Kind.MISSING_INDEX,
                table,
                table.name() + " has no index on " + list + ", so a cascade over "
                        + graph.nameOf(route).map(RouteName::toString).orElseGet(route::toString)
                        + " reads the whole table.",
                List.of("create index " + freeName(table, stored) + " on " + table.name() + " " + list)));
    }

    /** A partial index will not do, since a restore looks for deleted rows. The tenant may come first, since each statement names it. */
    private static boolean serves(RealIndex index, List<String> columns, @Nullable String tenant) {
        List<String> leading = index.columns().stream()
                .takeWhile(column -> columns.contains(column) || column.equals(tenant))
                .toList();
        boolean hasAllRows = index.predicate().isEmpty()
                || Lists.any(
                        columns, column -> index.predicate().replace("\"", "").equals("(" + column + " IS NOT NULL)"));
        return index.findsByEquality()
                && hasAllRows
                && (leading.containsAll(columns)
                        || (index.isUnique() && leading.size() == index.parts().size()));
    }

    private boolean isIgnored(RealTable table, List<String> columns) {
        return tables.ignoresAll(table, columns)
                || (tables.ignoresAnything()
                        && Lists.any(
                                tables.foreignKeysOf(table),
                                key -> key.table().equals(table.id())
                                        && Set.copyOf(key.columns()).equals(Set.copyOf(columns))
                                        && tables.ignores(table, key.name())));
    }

    private String freeName(RealTable table, List<String> columns) {
        String words = (SqlName.parse(table.name()).table() + "_" + String.join("_", columns))
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]+", "_")
                .replaceFirst("^(?=\\d)", "_");
        String stem = words.substring(0, Math.min(words.length(), LONGEST_STEM)) + "_idx";
        String name = stem;
        for (int i = 2; !takenNames.add(name); i++) {
            name = stem + i;
        }
        return name;
    }
}
