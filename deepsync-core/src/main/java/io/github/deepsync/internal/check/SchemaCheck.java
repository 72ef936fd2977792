package io.github.deepsync.internal.check;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.DeclaredTables;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.sql.SchemaSource;
import io.github.deepsync.internal.sql.dialect.SqlName;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/**
 * Holds the real schema against what one persistence unit needs.
 *
 * @param ignored the names of the tables, keys and columns that are as intended
 */
public record SchemaCheck(
        SessionFactoryImplementor factory,
        SyncGraph graph,
        Schema schema,
        DeclaredTables declared,
        List<String> ignored) {

    /** The order matters: a new key may need a new column, and a key that is replaced may have served as an index. */
    public Migration run(SchemaSource source) {
        Tables tables = new Tables(source, declared.columns().keySet(), ignored);
        Literals literals = new Literals(factory);
        List<SchemaFinding> findings = new ArrayList<>(Lists.map(tables.missing(), SchemaCheck::missingTable));
        findings.addAll(new MissingColumns(graph, declared, tables, literals).find(schema));
        findings.addAll(new UniqueKeys(tables, literals).find(declared.entities()));
        findings.addAll(new MissingIndexes(graph, schema, tables).find());
        return new Migration(List.copyOf(findings), source.product(), tables.isEmpty() && !findings.isEmpty());
    }

    private static SchemaFinding missingTable(String name) {
        String table = SqlName.parse(name).table();
        return new Finding(
                SchemaFinding.Kind.MISSING_TABLE,
                table,
                "There is no table " + name + ". Create it and check again.",
                List.of(),
                false);
    }
}
