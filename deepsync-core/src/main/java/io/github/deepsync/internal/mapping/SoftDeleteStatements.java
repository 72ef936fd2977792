package io.github.deepsync.internal.mapping;

import io.github.deepsync.SoftDeleteMarker;
import java.util.stream.Collectors;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.jdbc.Expectation;
import org.hibernate.mapping.Join;
import org.hibernate.mapping.JoinedSubclass;
import org.hibernate.mapping.KeyValue;
import org.hibernate.mapping.PersistentClass;

/** Keeps a {@code remove} under {@code @SQLDelete} from destroying the parts of a row that stand in other tables. */
final class SoftDeleteStatements {
    private SoftDeleteStatements() {}

    /** Gives each such table that has no statement of its own one that changes nothing. */
    @SuppressWarnings({"deprecation", "removal"}) // Hibernate has no other way to set one.
    static void complete(PersistentClass entity, Annotations annotations, SessionFactoryImplementor factory) {
        if (entity.getRootClass().getCustomSQLDelete() == null
                || annotations.with(SoftDeleteMarker.class).isEmpty()) {
            return;
        }
        if (entity instanceof JoinedSubclass && entity.getCustomSQLDelete() == null) {
            entity.setCustomSQLDelete(nothing(entity.getTable(), entity.getKey(), factory), false, null);
            entity.setDeleteExpectation(Expectation.None::new);
        }
        for (Join join : entity.getJoins()) {
            if (join.getCustomSQLDelete() == null) {
                join.setCustomSQLDelete(nothing(join.getTable(), join.getKey(), factory), false, null);
                join.setDeleteExpectation(Expectation.None::new);
            }
        }
    }

    private static String nothing(org.hibernate.mapping.Table table, KeyValue key, SessionFactoryImplementor factory) {
        return "delete from " + table.getQualifiedName(factory.getSqlStringGenerationContext()) + " where 1 = 0"
                + key.getColumns().stream()
                        .map(column -> " and "
                                + column.getQuotedName(factory.getJdbcServices().getDialect()) + " = ?")
                        .collect(Collectors.joining());
    }
}
