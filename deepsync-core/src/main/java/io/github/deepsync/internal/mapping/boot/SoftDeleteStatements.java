package io.github.deepsync.internal.mapping.boot;

import io.github.deepsync.SoftDeleteMarker;
import java.util.stream.Collectors;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.jdbc.Expectation;
import org.hibernate.mapping.JoinedSubclass;
import org.hibernate.mapping.KeyValue;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.SimpleValue;

/** Keeps a {@code remove} under {@code @SQLDelete} from destroying the part of a row that stands in a subclass's table or a secondary one. */
public final class SoftDeleteStatements {
    private SoftDeleteStatements() {}

    /** Tables with an {@code @SQLDelete} of their own are left to it. */
    @SuppressWarnings({"deprecation", "removal"}) // Hibernate has no other way to set one.
    public static void complete(PersistentClass entity, Annotations annotations, SessionFactoryImplementor factory) {
        if (entity.getRootClass().getCustomSQLDelete() == null
                || annotations.with(SoftDeleteMarker.class).isEmpty()) {
            return;
        }
        // Hibernate also runs a secondary table's delete when an update empties its row, so that statement must stay as
        // it is.
        // A remove skips the tables that it expects the database to clear. The foreign key of the schema is made by
        // now.
        entity.getJoinClosure().stream()
                .filter(join -> join.getCustomSQLDelete() == null && !join.isInverse())
                .forEach(join -> ((SimpleValue) join.getKey()).setOnDeleteAction(OnDeleteAction.CASCADE));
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
