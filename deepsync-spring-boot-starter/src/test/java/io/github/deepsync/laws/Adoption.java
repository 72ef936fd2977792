package io.github.deepsync.laws;

import io.github.deepsync.SchemaFinding;
import java.util.List;
import java.util.Set;
import org.springframework.dao.DataAccessException;

/**
 * <b>Migrated.</b> Takes DeepSync's columns out of a schema, and runs what the schema check advises. The columns must be back, and a
 * second check must find nothing. The other laws then have to hold on that schema, with its new keys and indexes.
 */
final class Adoption {

    private Adoption() {}

    static void migrate(Application app) {
        Set<String> dropped = app.database.dropColumns(Set.of("gone", "flag"));
        List<SchemaFinding> findings = app.deepSync().checkSchema();
        long missing = findings.stream()
                .filter(finding -> finding.kind() == SchemaFinding.Kind.MISSING_COLUMN)
                .count();
        require(missing == dropped.size(), "the check of a schema without " + dropped + " found " + findings, null);
        for (String sql :
                findings.stream().flatMap(finding -> finding.sql().stream()).toList()) {
            try {
                app.database.execute(sql);
            } catch (DataAccessException refused) {
                require(false, "the database refused " + sql, refused);
            }
        }
        List<SchemaFinding> left = app.deepSync().checkSchema();
        require(
                left.equals(findings.stream()
                                .filter(finding -> finding.sql().isEmpty())
                                .toList())
                        && left.stream().allMatch(finding -> finding.kind() == SchemaFinding.Kind.UNIQUE_KEY),
                "a second check found " + left,
                null);
    }

    private static void require(boolean holds, String what, Throwable cause) {
        if (!holds) {
            throw new Violation(Violation.Law.MIGRATED, what, cause);
        }
    }
}
