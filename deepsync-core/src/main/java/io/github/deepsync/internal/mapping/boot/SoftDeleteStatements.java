package io.github.deepsync.internal.mapping.boot;

import io.github.deepsync.SoftDeleteMarker;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.jdbc.Expectation;
import org.hibernate.mapping.JoinedSubclass;
import org.hibernate.mapping.KeyValue;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.SimpleValue;
import org.hibernate.mapping.SingleTableSubclass;

/** Keeps a {@code remove} under {@code @SQLDelete} from destroying the row of a subclass, or the part of a row that stands in another table. */
public final class SoftDeleteStatements {
    private SoftDeleteStatements() {}

    /** Tables with an {@code @SQLDelete} of their own are left to it. */
    @SuppressWarnings({"deprecation", "removal"}) // Hibernate has no other way to set one.
    public static void complete(PersistentClass entity, Annotations annotations, SessionFactoryImplementor factory) {
        if (entity.getRootClass().getCustomSQLDelete() == null
                || annotations.with(SoftDeleteMarker.class).isEmpty()) {
            return;
        }
        // A remove skips the tables that it expects the database to clear, and the schema's foreign keys are made by
        // now.
        // A statement that deletes nothing would not do, since an update that empties a secondary row runs it too.
        entity.getJoinClosure().stream()
                .filter(join -> join.getCustomSQLDelete() == null && !join.isInverse())
                .forEach(join -> ((SimpleValue) join.getKey()).setOnDeleteAction(OnDeleteAction.CASCADE));
        if (entity instanceof JoinedSubclass && entity.getCustomSQLDelete() == null) {
            entity.setCustomSQLDelete(nothing(entity.getTable(), entity.getKey(), factory), false, null);
            entity.setDeleteExpectation(Expectation.None::new);
        } else if (entity instanceof SingleTableSubclass) {
            inheritStatement(entity);
        }
    }

    /** Hibernate passes no {@code @SQLDelete} on to a subclass, and would destroy its row. */
    @SuppressWarnings({"deprecation", "removal"})
    private static void inheritStatement(PersistentClass entity) {
        PersistentClass declaring = entity;
        while (declaring.getCustomSQLDelete() == null) {
            declaring = declaring.getSuperclass();
        }

        Supplier<? extends Expectation> expectation = declaring.getDeleteExpectation();
        entity.setCustomSQLDelete(declaring.getCustomSQLDelete(), declaring.isCustomDeleteCallable(), null);
        entity.setDeleteExpectation(expectation);
    }

    private static String nothing(org.hibernate.mapping.Table table, KeyValue key, SessionFactoryImplementor factory) {
        return "delete from " + table.getQualifiedName(factory.getSqlStringGenerationContext()) + " where 1 = 0"
                + key.getColumns().stream()
                        .map(column -> " and "
                                + column.getQuotedName(factory.getJdbcServices().getDialect()) + " = ?")
                        .collect(Collectors.joining());
    }
}
