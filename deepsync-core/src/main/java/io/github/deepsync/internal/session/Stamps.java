package io.github.deepsync.internal.session;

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

    static List<Edit> next(MappedEntity entity, EventSource session) {
        List<Edit> edits = new ArrayList<>();
        for (Stamp stamp : entity.lifecycle().stamps()) {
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
