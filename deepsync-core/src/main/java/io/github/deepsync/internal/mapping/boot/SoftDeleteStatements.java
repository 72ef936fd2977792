package io.github.deepsync.internal.mapping.boot;

import io.github.deepsync.SoftDeleteMarker;
import java.util.stream.Collectors;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.jdbc.Expectation;
import org.hibernate.mapping.JoinedSubclass;
import org.hibernate.mapping.KeyValue;
import org.hibernate.mapping.PersistentClass;

/** Keeps a {@code remove} under {@code @SQLDelete} from destroying the part of a row that stands in a subclass's table. */
public final class SoftDeleteStatements {
    private SoftDeleteStatements() {}

    /** Gives the table a statement that changes nothing, unless it has one of its own. */
    @SuppressWarnings({"deprecation", "removal"}) // Hibernate has no other way to set one.
    public static void complete(PersistentClass entity, Annotations annotations, SessionFactoryImplementor factory) {
        if (entity.getRootClass().getCustomSQLDelete() == null
                || annotations.with(SoftDeleteMarker.class).isEmpty()) {
            return;
        }
        if (entity instanceof JoinedSubclass && entity.getCustomSQLDelete() == null) {
            entity.setCustomSQLDelete(nothing(entity.getTable(), entity.getKey(), factory), false, null);
            entity.setDeleteExpectation(Expectation.None::new);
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
