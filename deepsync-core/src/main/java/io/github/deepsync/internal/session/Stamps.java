package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Stamp;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.Write;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.event.spi.EventSource;

/** The new version and last-modified times that go with an update. */
final class Stamps {

    private Stamps() {}

    static List<Stamp> of(MappedEntity entity, PropertyChannel written) {
        return entity.lifecycle().stamps().stream()
                .filter(stamp -> written.raisesVersion()
                        || stamp.comesUnasked()
                        || !stamp.attribute().equals(entity.version()))
                .toList();
    }

    static List<Edit> next(List<Stamp> stamps, EventSource session) {
        List<Edit> edits = new ArrayList<>();
        for (Stamp stamp : stamps) {
            Column column = stamp.attribute().requireColumn();
            if (stamp instanceof Stamp.Clock clock) {
                edits.add(Edit.fixed(
                        stamp.attribute(),
                        clock.generator().generate(session, null, null, org.hibernate.generator.EventType.UPDATE)));
            } else if (stamp instanceof Stamp.Computed computed) {
                String expression = computed.expression();
                if (expression != null) {
                    edits.add(Edit.unseen(new Write.Fixed(column, Sql.of(expression))));
                }
            } else {
                edits.add(Edit.unseen(new Write.Fixed(column, Sql.of(column.name() + " + 1"))));
            }
        }
        return edits;
    }
}
