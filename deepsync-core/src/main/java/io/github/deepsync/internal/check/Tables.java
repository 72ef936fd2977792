package io.github.deepsync.internal.check;

import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.sql.SchemaSource;
import io.github.deepsync.internal.sql.dialect.ForeignKey;
import io.github.deepsync.internal.sql.dialect.RealIndex;
import io.github.deepsync.internal.sql.dialect.RealSchema;
import io.github.deepsync.internal.sql.dialect.RealTable;
import io.github.deepsync.internal.sql.dialect.SqlName;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The real tables of one check, as they will be once the advice given so far has run. */
final class Tables {

    final RealSchema database;

    private final Map<String, RealTable> byMappedName = new TreeMap<>();
    private final List<String> missing = new ArrayList<>();
    private final Set<String> ignored;

    /** Each under the id of both its tables. */
    private @Nullable Map<String, List<ForeignKey>> foreignKeys;

    /**
     * Reads the tables.
     *
     * @param ignored the names of what is as intended
     */
    Tables(SchemaSource source, Collection<String> mappedNames, Collection<String> ignored) {
        this.database = source.dialect().schema(source.inquiry());
        this.ignored = ignored.stream().map(name -> plain(name.strip())).collect(Collectors.toSet());
        Map<String, String> realNames = new TreeMap<>();
        mappedNames.stream()
                .filter(name -> !ignores(SqlName.parse(name).table()))
                .forEach(name -> realNames.put(name, source.realName(name)));
        Map<String, RealTable> found = realNames.isEmpty() ? Map.of() : database.read(List.copyOf(realNames.values()));
        realNames.forEach((mapped, real) -> {
            RealTable table = found.get(real);
            if (table == null) {
                missing.add(real);
            } else {
                byMappedName.put(mapped, table);
            }
        });
    }

    /** Empty if it is missing or ignored. */
    Optional<RealTable> find(String mappedName) {
        return Optional.ofNullable(byMappedName.get(mappedName));
    }

    List<String> missing() {
        return missing;
    }

    boolean isEmpty() {
        return byMappedName.isEmpty();
    }

    void replace(String mappedName, RealIndex index) {
        byMappedName.computeIfPresent(mappedName, (unused, table) -> table.with(index));
    }

    Stream<String> indexNames() {
        return byMappedName.values().stream()
                .flatMap(table -> table.indexes().stream())
                .map(RealIndex::name);
    }

    /** Those from and to a table. They are read on first use, since most checks do without. */
    List<ForeignKey> foreignKeysOf(RealTable table) {
        if (foreignKeys == null) {
            foreignKeys = new HashMap<>();
            for (ForeignKey key : database.foreignKeys(byMappedName.values())) {
                foreignKeys
                        .computeIfAbsent(key.table(), unused -> new ArrayList<>())
                        .add(key);
                foreignKeys
                        .computeIfAbsent(key.referredTable(), unused -> new ArrayList<>())
                        .add(key);
            }
        }
        return foreignKeys.getOrDefault(table.id(), List.of());
    }

    List<String> storedNames(List<String> columns) {
        return Lists.map(columns, database::storedName);
    }

    boolean ignoresAnything() {
        return !ignored.isEmpty();
    }

    /** Whether a key or a column is ignored, by its own name or with its table before it. */
    boolean ignores(RealTable table, String name) {
        return ignoresAnything()
                && (ignores(name) || ignores(SqlName.parse(table.name()).table() + "." + name));
    }

    boolean ignoresAll(RealTable table, List<String> columns) {
        return columns.stream().allMatch(column -> !column.isEmpty() && ignores(table, column));
    }

    private boolean ignores(String name) {
        return ignored.contains(plain(name));
    }

    private static String plain(String name) {
        return name.replace("\"", "").replace("`", "").toLowerCase(Locale.ROOT);
    }
}
