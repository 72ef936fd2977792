package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** An entity's tables within one statement. Each is called by the prefix and its position. */
public record Alias(MappedEntity entity, String prefix) {

    public String of(String table) {
        return prefix + entity.storage().indexOf(table);
    }

    public String read(Column column) {
        return column.read(of(column.table()));
    }

    public List<String> key() {
        return columns(entity.storage().root());
    }

    public List<String> columns(Table table) {
        return qualify(of(table.name()), table.keyColumns());
    }

    /** The aliases of all its tables, as a list in SQL. */
    public String all() {
        return entity.storage().tables().stream().map(table -> of(table.name())).collect(Collectors.joining(", "));
    }

    public Sql live() {
        Marker marker = entity.requireMarker();
        return live(marker, of(marker.column().table()));
    }

    public Sql deleted() {
        return live().negated();
    }

    /**
     * The condition that a row is one that references to its natural key stand for. A deleted row loses them to a live
     * successor, and to one that was deleted later.
     *
     * @param successors the natural key in each type that the same references can lead to
     */
    Sql ownsKey(Table natural, Map<MappedEntity, Table> successors) {
        List<Sql> unrivalled = new ArrayList<>();
        successors.forEach((type, key) -> unrivalled.add(Sql.of("not exists ")
                .then(rivals(natural, new Alias(type, prefix + "_other"), key).inParentheses())));
        return live().then(" or ")
                .then(Sql.join(" and ", unrivalled).inParentheses())
                .inParentheses();
    }

    private Sql rivals(Table natural, Alias other, Table key) {
        Select rivals = new Select(null).from(other).where(equal(other.columns(key), columns(natural)));
        Column tenant = entity.tenant();
        Column others = other.entity.tenant();
        if (tenant != null && others != null) {
            rivals.where(other.read(others) + " = " + read(tenant));
        }
        Marker marker = other.entity.marker();
        if (marker != null) {
            Sql later = Sql.of(" or " + other.read(marker.column()) + " > "
                    + read(entity.requireMarker().column()));
            rivals.where(
                    marker.isBoolean() ? other.live() : other.live().then(later).inParentheses());
        }
        return rivals.select(List.of("1"));
    }

    /** The condition that a cascade has deleted a row. */
    public Sql flagged() {
        Column flag = Objects.requireNonNull(entity.flag()).requireColumn();
        return deleted().then(" and " + read(flag) + " = ").then(Sql.value(flag, true));
    }

    static Sql live(Marker marker, String alias) {
        String column = alias + "." + marker.column().name();
        return !marker.column().storesAsNull(marker.liveValue())
                ? Sql.of(column + " is null or " + column + " = ")
                        .then(Sql.value(marker.column(), marker.liveValue()))
                        .inParentheses()
                : Sql.of(column + " is null");
    }

    public static List<String> qualify(String alias, List<String> columns) {
        return columns.size() == 1
                ? List.of(alias + "." + columns.get(0))
                : columns.stream().map(column -> alias + "." + column).toList();
    }

    public static String equal(List<String> left, List<String> right) {
        StringJoiner all = new StringJoiner(" and ");
        for (int i = 0; i < left.size(); i++) {
            all.add(left.get(i) + " = " + right.get(i));
        }
        return all.toString();
    }
}
