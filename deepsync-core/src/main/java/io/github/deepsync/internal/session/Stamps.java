package io.github.deepsync.internal.session;

import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Stamping;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Stamp;
import io.github.deepsync.internal.schema.Times;
import io.github.deepsync.internal.session.entities.ColumnEdit;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.writes.ColumnWrite;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** The new version and last-modified times that go with an update. */
final class Stamps {

    private Stamps() {}

    static List<Stamp> of(MappedEntity entity, Stamping stamping) {
        return Lists.filter(entity.lifecycle().stamps(), stamp -> switch (stamping) {
            case ALL -> true;
            case ALL_BUT_VERSION -> stamp.comesUnasked() || !stamp.attribute().equals(entity.version());
            case NONE -> stamp.comesUnasked();
        });
    }

    static List<ColumnEdit> next(List<Stamp> stamps, EventSource session) {
        List<ColumnEdit> edits = new ArrayList<>();
        for (Stamp stamp : stamps) {
            Column column = stamp.attribute().requireColumn();
            if (stamp instanceof Stamp.Clock clock) {
                edits.add(ColumnEdit.fixed(
                        stamp.attribute(),
                        clock.generator().generate(session, null, null, org.hibernate.generator.EventType.UPDATE)));
            } else if (stamp instanceof Stamp.Computed computed) {
                String expression = computed.expression();
                if (expression != null) {
                    edits.add(ColumnEdit.unshown(new ColumnWrite.Fixed(column, Sql.of(expression))));
                }
            } else {
                edits.add(ColumnEdit.unshown(new ColumnWrite.Fixed(column, Sql.of(column.name() + " + 1"))));
            }
        }
        return edits;
    }

    /** Spring Data sets the last-modified attributes in an update callback, and a removal runs none. */
    static List<ColumnEdit> ofRemoval(MappedEntity entity, Auditing auditing, EventSource session) {
        Attribute date = entity.lifecycle().lastModified();
        Attribute author = entity.lifecycle().lastModifiedBy();
        if (date == null && author == null) {
            return List.of();
        }
        Object blank = entity.persister().instantiate(null, session);
        auditing.markModified(blank);
        @Nullable Object[] state = entity.persister().getValues(blank);
        List<ColumnEdit> edits = new ArrayList<>();
        Stream.of(date, author)
                .filter(attribute -> attribute != null && attribute.in(state) != null)
                .forEach(attribute -> edits.add(ColumnEdit.fixed(attribute, attribute.in(state))));
        if (date != null
                && date.in(state) == null
                && Times.supports(date.requireColumn().javaType())) {
            edits.add(ColumnEdit.fixed(
                    date,
                    Times.fromInstant(
                            Instant.now().truncatedTo(ChronoUnit.MICROS),
                            date.requireColumn().javaType())));
        }
        return edits;
    }

    static ColumnEdit ofAuthor(EntityType type, Attribute deletedBy, @Nullable Object auditor) {
        Class<?> held = deletedBy.requireColumn().javaType();
        if (auditor != null && !held.isInstance(auditor)) {
            throw new ValueOutOfRangeException(type + "." + deletedBy.path() + " is a " + held.getSimpleName()
                    + ", but the AuditorAware bean gives a "
                    + auditor.getClass().getSimpleName() + ". Give both the same basic type.");
        }
        return ColumnEdit.fixed(deletedBy, auditor);
    }
}
